/** A measurement, judged against the answer that its problem should get. */
import type { Measurement } from "./measurement.js";
import type { Problem } from "./problems.js";

export type Outcome = "solved" | "wrong" | "unknown" | "error";

export interface Attempt extends Problem {
  readonly outcome: Outcome;
  /** `sat`, `unsat`, `unknown` or `timeout`; for an error, the start of what was printed. */
  readonly answer: string;
  readonly seconds: number;
}

export function judge(problem: Problem, { answer, cause, seconds }: Measurement): Attempt {
  return { ...problem, outcome: outcomeOf(problem, answer), answer: cause ?? answer, seconds };
}

function outcomeOf({ expected }: Problem, answer: Measurement["answer"]): Outcome {
  if (answer === "error") return "error";
  if (answer === "unknown" || answer === "timeout") return "unknown";
  return expected === "open" || expected === answer ? "solved" : "wrong";
}
