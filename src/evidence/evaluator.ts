/**
 * The model evaluator: what a formula or a term, as the user wrote it, means in a model. A refutation
 * needs none of its code, so that loads at the first question.
 *
 * A model is well formed if each constant and function has a closed value of its sort, each cell is in
 * a declared layer and not at nil, and no location has two in one layer. Predicates are least fixed
 * points in either polarity. The decider's `sat` is not believed where it could have chosen
 * differently from the model: under a quantifier over a declared sort, or with an operator that
 * SMT-LIB leaves partly open.
 *
 * A wand A −∗ B is checked exactly if:
 *
 * - A spells out its cells, or each case of its predicates ends within 5 unfoldings;
 * - neither side has a predicate, a spatial quantifier, `index`, or `wsep` over several layers, by the
 *   small-model bound;
 * - A and B are the same call and the heap is empty, or B is `true`.
 *
 * Any other is false if a small extension refutes it, and else undetermined. So is what passes a
 * limit:
 *
 * - 30,000 cells, and 16,384 subsets for one negation, wand or `index`;
 * - 4,096 extensions for one wand, and 64 anonymous cells in one;
 * - 10,000 unfoldings and choices in all that consume no cell, past 8 in a row;
 * - a recursive function nested 50,000 deep, or on a quantified variable that stays open.
 *
 * Where a search is cut short, the formula is evaluated with the open part taken against it and for
 * it. It holds if the first run says so, and fails if the second does.
 */
import { doubtfulFunction } from "../logic/consistency.js";
import { areIdentical } from "../logic/intern-table.js";
import type { Layer, Model } from "../logic/model.js";
import type { Term } from "../logic/terms.js";
import { type Evaluation, MAXIMUM_CELLS } from "./evaluation.js";

export { type Evaluation, MAXIMUM_CELLS };

export type ModelCheck =
  | { readonly outcome: "holds" }
  | { readonly outcome: "fails"; readonly explanation: string }
  | { readonly outcome: "undetermined"; readonly explanation: string };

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

  const doubtful = check.outcome === "holds" ? doubtfulFunction(assertions) : undefined;
  if (doubtful !== undefined) {
    const explanation = `the recursion of ${doubtful.name} is not known to be well founded`;
    return { outcome: "undetermined", explanation };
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
