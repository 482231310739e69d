import { evaluate } from "../../evidence/evaluator.js";
import { cellsOf } from "../../heap/heap.js";
import type { Budget } from "../../logic/budget.js";
import type { Cell, Layer, Model } from "../../logic/model.js";
import type { Term } from "../../logic/terms.js";
import { type Decider, GiveUp } from "../../logic/verdict.js";
import type { Derivation } from "./search.js";

/** The valuation, with a heap that has just the cells of the derivation. */
export async function modelOfDerivation(
  { heap, valuation }: Derivation,
  layers: readonly Layer[],
  decide: Decider,
  budget: Budget,
): Promise<Model> {
  const valueOf = async (term: Term): Promise<Term> => {
    const value = await evaluate(term, { model: valuation, layers, decide, budget });
    if (value !== undefined) return value;

    throw new GiveUp({ kind: "incomplete", explanation: "the value of a cell cannot be computed" });
  };

  const cells: Cell[] = [];
  for (const {
    operands: [location, content],
  } of cellsOf(heap)) {
    cells.push({ location: await valueOf(location), content: await valueOf(content) });
  }
  return { ...valuation, heap: cells };
}
