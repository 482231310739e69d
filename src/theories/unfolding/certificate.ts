/** The certificate of an `unsat`: the inferred invariants, and as much unfolding as they need. */
import type { Invariants } from "../../analysis/invariants/invariant.js";
import { refuteBy, type Refuting } from "../../analysis/invariants/refutation.js";
import { Summaries } from "../../analysis/invariants/summaries.js";
import type { Heap } from "../../logic/heap.js";
import type { Certificate } from "../../logic/verdict.js";

export function certify(
  heaps: readonly Heap[],
  invariants: Invariants,
  context: Refuting,
): Promise<Certificate | undefined> {
  const summaries = new Summaries();
  for (const [predicate, cases] of invariants) summaries.of(predicate).addOneOf(cases);
  return refuteBy(summaries, heaps, context);
}
