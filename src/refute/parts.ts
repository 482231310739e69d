/** The steps by which the left side is unfolded, whatever the strategy. */
import { MAXIMUM_CELLS } from "../evidence/evaluator.js";
import { anyCellOf } from "../heap/cells.js";
import { EMPTY_HEAP } from "../heap/heap.js";
import { type Heap, isPointsTo, isPredicateCall } from "../logic/heap.js";
import type { Term } from "../logic/terms.js";
import { TRUE } from "../logic/values.js";
import { casesOfBlock, isIntegerBlock } from "./blocks.js";
import type { Candidate } from "./candidate.js";
import type { SearchSpace } from "./search-space.js";

/** What is left to unfold once the cells of a symbolic heap are in the candidate: calls, blocks and `true`. */
export function partsOf({ atoms }: Heap): readonly Term[] {
  return atoms.filter((atom) => !isPointsTo(atom));
}

/**
 * The ways to unfold a part, smallest first. Each is made only when it is called for.
 * `true` unfolds to nothing, or to one more cell and itself.
 */
export function unfoldingsOf(part: Term, { space, store }: Candidate): (() => Heap)[] {
  const { rules, query } = space;
  if (isPredicateCall(part))
    return rules.of(part).map((rule) => () => rules.instance(rule, part, store));

  if (isIntegerBlock(part)) return casesOfBlock(part, query.layers).map((heap) => () => heap);

  const longer = query.layers
    .flatMap(anyCellOf)
    .map((cell) => ({ ...cell, atoms: [...cell.atoms, TRUE] }));
  return [EMPTY_HEAP, ...longer].map((heap) => () => heap);
}

/** As many unfoldings as the definitions and the numbers of a problem are likely to force. */
export function expectedUnfoldings({ left, rules, numbers }: SearchSpace): number {
  const sizes = left.map((heap) => rules.leastUnfoldings.of(heap)).filter(Number.isFinite);
  const lengths = numbers.filter((number) => number <= MAXIMUM_CELLS);
  const largest = sizes.reduce((one, other) => Math.max(one, other), 0);
  return 2 + largest + 3 * lengths.reduce((sum, length) => sum + length, 0);
}
