/**
 * Searches the heaps of one stack. A right side that holds on the canonical heap can fail only on a
 * heap that takes one of its detours, so each of those is tried in turn. A detour allocates a named
 * location, and there are finitely many. With one right side, the first detour already refutes it.
 */
import type { Budget } from "../../logic/budget.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import type { Term } from "../../logic/terms.js";
import type { CanonicalHeap } from "./canonical-heap.js";
import type { HeapGraph } from "./heap-graph.js";
import { findHomomorphism, type Image } from "./homomorphism.js";

/** A canonical heap that falsifies all right sides, or facts under which there is none. */
export function exploreDetours(
  start: CanonicalHeap,
  rights: readonly HeapGraph[],
  budget: Budget,
  record: (heap: CanonicalHeap, images: readonly Image[]) => void,
): CanonicalHeap | Set<Term> {
  const candidates = rights.filter((right) => start.stack.holds(right.pure));
  const reasons = new Set<Term>();

  function* explore(heap: CanonicalHeap): Recursion<CanonicalHeap | undefined> {
    budget.check();
    const options = candidates.flatMap((right) => {
      const matching = findHomomorphism(heap, right, budget);
      if (matching.kind !== "homomorphism") return [];

      const { images } = matching;
      return { right, images, detours: images.flatMap((image) => image.detours) };
    });
    if (options.length === 0) return heap;

    const [best] = options.sort((one, other) => one.detours.length - other.detours.length);
    record(heap, best.images);
    reasons.add(best.right.pure);
    for (const image of best.images) for (const reason of image.reasons) reasons.add(reason);

    for (const detour of best.detours) {
      const found = yield* descend(explore(heap.taking(detour)));
      if (found !== undefined) return found;
    }
    return undefined;
  }

  return unwind(explore(start)) ?? reasons;
}
