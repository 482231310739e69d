/**
 * Shapes first, contents later. Bags and sets under guards are costly, and seldom decide the shape:
 * nearly any tree can be filled with keys. So this search leaves out every formula about them, and
 * puts those back for one finished derivation at a time, where they are plain equations.
 */
import { type Invariants, pureConsequences } from "../../analysis/invariants/invariant.js";
import { eliminateExistentials } from "../../heap/existentials.js";
import type { SymbolicProblem } from "../../heap/problem.js";
import type { Budget } from "../../logic/budget.js";
import { and, or } from "../../logic/builders.js";
import { hasCollections } from "../../logic/terms.js";
import { type Decider, REFUTED, type Unsatisfiable } from "../../logic/verdict.js";
import { type Derivation, UnfoldingSearch } from "./search.js";

/** If this many shapes cannot be filled, the contents do matter. */
const MOST_SHAPES = 4;

/** Gives `undefined` if the full search has to decide. */
export async function searchShapesFirst(
  problem: SymbolicProblem,
  invariants: Invariants,
  decide: Decider,
  budget: Budget,
): Promise<Derivation | Unsatisfiable | undefined> {
  // Without their facts about collections, the invariants might leave endless shapes open.
  const cases = problem.left.map((heap) => and(pureConsequences(heap, invariants)));
  if ((await decide([or(cases)], budget)).answer === "unsat") return REFUTED;

  const shapes = new UnfoldingSearch(problem, invariants, decide, budget, (formula) => {
    return !hasCollections(formula);
  });

  for (let count = 0; count < MOST_SHAPES; count++) {
    const shape = await shapes.next(budget);
    if (shape.answer !== "sat") return shape.answer === "unsat" ? shape : undefined;

    const heap = eliminateExistentials(shape.heap, budget);
    const verdict = await decide(pureConsequences(heap, invariants), budget);
    if (verdict.answer === "unknown") return undefined;
    if (verdict.answer === "sat") return { ...shape, heap, valuation: await verdict.model(budget) };
  }
  return undefined;
}
