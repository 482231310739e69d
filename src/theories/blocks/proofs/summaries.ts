/** The summary of a list as an invariant, which the checker proves by induction on the definition. */
import type { Invariant } from "../../../evidence/proof/proof.js";
import { isBlock, isNonEmpty } from "../../../logic/blocks.js";
import type { Budget } from "../../../logic/budget.js";
import { and, or } from "../../../logic/builders.js";
import type { Heap, Predicate } from "../../../logic/heap.js";
import { INT } from "../../../logic/sorts.js";
import { definitionOf } from "../../../logic/symbols.js";
import { operation, type Term } from "../../../logic/terms.js";
import { integerOf } from "../../../logic/values.js";
import { isRefusal } from "../../../logic/verdict.js";
import { gapBetween, integerSum } from "../../../pure/arithmetic/sums.js";
import { type HeapList } from "../lists.js";
import { readInlined } from "../shapes.js";
import { quantified } from "../matching.js";
import { boundsOf, isEmpty, type Segment, segmentOf } from "../memory.js";
import { isSumOfSizes, MOST_SPELT_OUT, type Sizes } from "../sizes.js";
import { isAtMost, solveFor } from "../sums.js";

/** A product of two variables would put the induction beyond the decider. */
function isLinear({ least, most }: Sizes): boolean {
  const smallest = integerOf(least);
  if (most === undefined) return true;
  return smallest !== undefined && (smallest <= MOST_SPELT_OUT || integerOf(most) !== undefined);
}

/** Whether each length that the invariant allows has a list. */
export function hasExactInvariant({ sizes }: HeapList): boolean {
  return sizes.witness !== undefined && isLinear(sizes);
}

/** `summaryOf`, if that is linear. By default the count of chunks is the largest that the length allows. */
export function linearSummaryOf(segment: Segment, count?: Term): Term {
  const { start, end } = segment;
  const bounds = boundsOf(segment);
  const most = isLinear(bounds) ? bounds.most : undefined;

  const length = integerSum(gapBetween(end, start));
  const largest = operation("div", [length, bounds.least], INT);
  const hasChunks = isSumOfSizes(length, bounds.least, most, count ?? largest);
  return and([isAtMost(start, end), or([isEmpty(segment), hasChunks])]);
}

/** Over the parameters of the list. */
export function invariantOf(list: HeapList, count?: Term): Term {
  const finalState = list.finalState.map((final, at) => final ?? list.state[at]);
  return linearSummaryOf({ ...segmentOf(list, list.parameters), finalState }, count);
}

/** A list's rule may leave its guard to a predicate that is not recursive. */
export function invariantOfHelper(predicate: Predicate, budget: Budget): Invariant {
  const { parameters, body } = definitionOf(predicate);
  const heaps = readInlined(body, budget);
  const pure = isRefusal(heaps) ? [] : [or(heaps.map(purePartOf))];
  return { predicate, parameters, pure, allocations: [] };
}

function purePartOf({ existentials, pure, atoms }: Heap): Term {
  const blocks = atoms.filter(isBlock).map(isNonEmpty);
  const { unsolved, rest } = solveFor(existentials, [...pure, ...blocks]);
  return quantified(unsolved, and(rest));
}
