/**
 * The model evaluator: what a formula or a term, as the user wrote it, means in a model. A refutation
 * needs none of its code, so that loads at the first question.
 */
import type { Budget } from "../logic/budget.js";
import { areIdentical } from "../logic/intern-table.js";
import type { Layer, Model } from "../logic/model.js";
import type { Term } from "../logic/terms.js";
import type { Decider } from "../logic/verdict.js";

export interface Evaluation {
  readonly model: Model;
  readonly layers: readonly Layer[];
  /** Trusted. It is asked only about what partial evaluation leaves. */
  readonly decide: Decider;
  readonly budget: Budget;
}

export type ModelCheck =
  | { readonly outcome: "holds" }
  | { readonly outcome: "fails"; readonly explanation: string }
  | { readonly outcome: "undetermined"; readonly explanation: string };

/** Matching a predicate takes memory quadratic in the size of the heap. */
export const MAXIMUM_CELLS = 30_000;

/** What each model has passed last. A search checks its candidates, and the session then asks again. */
const accepted = new WeakMap<Model, readonly (Term | Layer)[]>();

/** Whether the model is well formed and satisfies every assertion. May throw `BudgetExhausted`. */
export async function checkModel(
  assertions: readonly Term[],
  evaluation: Evaluation,
): Promise<ModelCheck> {
  const question = [...assertions, ...evaluation.layers];
  const earlier = accepted.get(evaluation.model);
  if (earlier !== undefined && areIdentical(earlier, question)) return { outcome: "holds" };

  const { structureOf } = await import("./model/structure.js");
  const structure = structureOf(evaluation);
  if (typeof structure === "string") return { outcome: "fails", explanation: structure };

  let check: ModelCheck = { outcome: "holds" };
  for (const [position, assertion] of assertions.entries()) {
    const truth = await structure.truthOf(assertion);

    if (truth === false) {
      return { outcome: "fails", explanation: `assertion ${position + 1} is false in the model` };
    }
    if (truth !== true) check = { outcome: "undetermined", explanation: truth.message };
  }

  if (check.outcome === "holds") accepted.set(evaluation.model, question);
  return check;
}

/** The value of a term; `undefined` if it cannot be found, or if the model is not well formed. */
export async function evaluate(term: Term, evaluation: Evaluation): Promise<Term | undefined> {
  const { structureOf } = await import("./model/structure.js");
  const structure = structureOf(evaluation);
  return typeof structure === "string" ? undefined : structure.valueOf(term);
}
