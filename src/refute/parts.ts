/** The steps by which the left side is unfolded, whatever the strategy. */
import { MAXIMUM_CELLS } from "../evidence/evaluator.js";
import { EMPTY_HEAP, type PredicateCall, type SymbolicHeap } from "../heap/symbolic-heap.js";
import type { Layer } from "../logic/model.js";
import { constructorsOf } from "../logic/symbols.js";
import { call, newVariable } from "../logic/terms.js";
import type { Problem } from "./problem.js";
import type { Shape } from "./shape.js";

/** The `true` of an open heap. It unfolds to nothing, or to one more cell and itself. */
const ANY_HEAP = "any heap";

export type Part = PredicateCall | typeof ANY_HEAP;

export function isCall(part: Part): part is PredicateCall {
  return part !== ANY_HEAP;
}

/** What is left to unfold once the cells of a heap are in the shape. */
export function partsOf(heap: SymbolicHeap): readonly Part[] {
  return heap.isExact ? heap.calls : [...heap.calls, ANY_HEAP];
}

/** The ways to unfold a part, smallest first. Each is made only when it is called for. */
export function unfoldingsOf(part: Part, { problem, store }: Shape): (() => SymbolicHeap)[] {
  const { rules, query } = problem;
  if (isCall(part)) return rules.of(part).map((rule) => () => rules.instance(rule, part, store));
  return [EMPTY_HEAP, ...query.layers.flatMap(strayCells)].map((heap) => () => heap);
}

function strayCells({ location, cell }: Layer): SymbolicHeap[] {
  const records = constructorsOf(cell).map((constructor) => {
    const fields = constructor.domain.map((sort) => newVariable("field", sort));
    return call(constructor, fields);
  });
  const contents = records.length > 0 ? records : [newVariable("content", cell)];

  return contents.map((content) => {
    const cells = [{ location: newVariable("stray", location), content }];
    return { ...EMPTY_HEAP, cells, isExact: false };
  });
}

/** As many unfoldings as the definitions and the numbers of a problem are likely to force. */
export function expectedUnfoldings({ left, rules, numbers }: Problem): number {
  const sizes = left.map((heap) => rules.leastUnfoldings.of(heap)).filter(Number.isFinite);
  const lengths = numbers.filter((number) => number <= MAXIMUM_CELLS);
  const largest = sizes.reduce((one, other) => Math.max(one, other), 0);
  return 2 + largest + 3 * lengths.reduce((sum, length) => sum + length, 0);
}
