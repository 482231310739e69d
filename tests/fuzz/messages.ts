// What the fuzzer and its worker tell each other, as one line of JSON each.

export interface Trial {
  family: string;
  seed: number;
  /** Takes the place of the script that the seed gives. */
  script?: string;
  /** Only these are tried. */
  plugins?: string[];
}

export interface Failure {
  kind: "disagreement" | "wrong answer" | "fault" | "hang" | "crash";
  /** In a dialogue, the command. */
  plugins: string[];
  detail: string;
}

export interface Result {
  /** Of the plugins that said `sat` or `unsat`, or of the commands that gave a result. */
  answers: Record<string, "sat" | "unsat" | "answered">;
  /** An oracle has searched its bounds to the end, or the generator knew the answer. */
  hasMetOracle?: boolean;
  /** A saved proof was given to the checker. */
  hasReplayed?: boolean;
  /** A dialogue as it was drawn, since that may have taken the solver. */
  script?: string;
  failure?: Failure;
}

/** The stage at which no plugin is to blame for a hang. Most are named after a plugin or a command. */
export const ORACLE = "the oracle";
export const GENERATOR = "the generator";

/** The worker says what it is about to do, since it may never be heard from again. */
export type Progress = Result & { stage?: string };
