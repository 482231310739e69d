import type { SExpression } from "../logic/s-expression.js";
import type { Satisfiable, Unknown, Unsatisfiable } from "../logic/verdict.js";

export type Evidence = "model" | "proof" | "procedure" | "backend";

export type Definite = (Satisfiable | Unsatisfiable) & {
  readonly evidence: Evidence;
  /** The procedure's own account of an `unsat`, for a picture, once a proof has taken its place. */
  readonly sketch?: () => SExpression;
};

export type Answer = Definite | Unknown;

/** The session alone gives these two, and only after a check. */
export function isChecked(answer: Answer): answer is Definite & { evidence: "model" | "proof" } {
  return answer.answer !== "unknown" && ["model", "proof"].includes(answer.evidence);
}
