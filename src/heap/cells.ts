/** What all procedures say of cells: that they are apart, what any cell looks like, and their values. */
import { evaluate, type Evaluation } from "../evidence/evaluator.js";
import { distinct, pointsTo } from "../logic/builders.js";
import { groupBy } from "../logic/containers.js";
import type { Heap, PointsTo } from "../logic/heap.js";
import type { Cell, Layer, Model } from "../logic/model.js";
import { constructorsOf } from "../logic/symbols.js";
import { call, newVariable, nil, type Term } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { GiveUp, incomplete } from "../logic/verdict.js";
import { addressOf, contentOf } from "./atoms.js";

/** Separate cells lie at different addresses, and none at nil. */
export function separationFacts(cells: readonly PointsTo[]): Term[] {
  const bySort = groupBy(cells.map(addressOf), ({ sort }) => sort);
  return [...bySort].map(([sort, own]) => distinct([nil(sort), ...own]));
}

/** Any one cell of the layer, as a disjunction with a heap for each constructor. */
export function anyCellOf({ location, cell }: Layer): Heap[] {
  const records = constructorsOf(cell).map((constructor) => {
    const fields = constructor.domain.map((sort) => newVariable("field", sort));
    return call(constructor, fields);
  });

  return (records.length > 0 ? records : [newVariable("content", cell)]).map((content) => {
    const atoms = [pointsTo(newVariable("location", location), content)];
    return { existentials: [...freeVariables(atoms)], pure: [], atoms };
  });
}

export async function valuesOfCells(
  cells: readonly PointsTo[],
  valueOf: (term: Term) => Promise<Term>,
): Promise<Cell[]> {
  const heap: Cell[] = [];
  for (const cell of cells) {
    heap.push({
      location: await valueOf(addressOf(cell)),
      content: await valueOf(contentOf(cell)),
    });
  }
  return heap;
}

/** The model of the evaluation, with just these cells as its heap. */
export async function modelWithCells(
  cells: readonly PointsTo[],
  evaluation: Evaluation,
): Promise<Model> {
  const heap = await valuesOfCells(cells, async (term) => {
    const value = await evaluate(term, evaluation);
    if (value !== undefined) return value;
    throw new GiveUp(incomplete("the value of a cell cannot be computed").reason);
  });
  return { ...evaluation.model, heap };
}
