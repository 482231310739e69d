/**
 * Why cycles of lemmas are sound. A counter-model of a lemma gives one of some lemma that it
 * applies, and so on for ever. A counter-model has measures, all natural numbers: the size of its
 * heap, and for each call among the premises the number of unfoldings that it needs. If some measure
 * falls infinitely often along every endless chain of applications, there is no counter-model.
 * That is size-change termination.
 */
import type { Arc } from "../../logic/size-change.js";

/** The measure that is the size of the heap. Any other is the position of a premise. */
const HEAP_SIZE = -1;

/** Which premise an atom comes from by unfolding alone, and whether it took an unfolding. */
export type Trace = Omit<Arc, "to">;

export function arcsOf(traces: readonly (Trace | undefined)[]): Arc[] {
  return traces.flatMap((trace, to) => (trace === undefined ? [] : [{ ...trace, to }]));
}

/** For a lemma that is applied to a part of the caller's heap. */
export function heapArc(leavesCell: boolean): Arc {
  return { from: HEAP_SIZE, to: HEAP_SIZE, isStrict: leavesCell };
}
