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
  plugins: string[];
  detail: string;
}

export interface Result {
  /** Of the plugins that said `sat` or `unsat`. */
  answers: Record<string, "sat" | "unsat">;
  /** An oracle has searched its bounds to the end, or the generator knew the answer. */
  hasMetOracle?: boolean;
  failure?: Failure;
}

/** The stage at which no plugin is to blame for a hang. Any other is named after its plugin. */
export const ORACLE = "the oracle";

/** The worker says what it is about to do, since it may never be heard from again. */
export type Progress = Result & { stage?: string };
