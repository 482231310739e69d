/** What the evaluator is handed, and how much of it it takes. */
import type { Budget } from "../logic/budget.js";
import type { Layer, Model } from "../logic/model.js";
import type { Decider } from "../logic/verdict.js";

export interface Evaluation {
  readonly model: Model;
  readonly layers: readonly Layer[];
  /** Trusted. It is asked only about what partial evaluation leaves. */
  readonly decide: Decider;
  readonly budget: Budget;
}

/** Matching a predicate takes memory quadratic in the size of the heap. */
export const MAXIMUM_CELLS = 30_000;
