/** Consequences of a formula that call no predicate, so that they are patterns of cells. */
import { isRefusal, toSymbolicHeaps } from "../../heap/conversion.js";
import { predicateSystem, unfoldCall } from "../../heap/predicates.js";
import { heapToTerm, separate, type SymbolicHeap } from "../../heap/symbolic-heap.js";
import type { Budget } from "../../logic/budget.js";
import { not, or } from "../../logic/builders.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";

const MOST_UNFOLDINGS = 24;

/**
 * Unfolds each call this many levels deep. The calls that are left become `true` in an asserted
 * heap, and `false` in a denied one. Gives `true` for any other formula, and for a large result.
 */
export function weakenByUnfolding(literal: Term, depth: number, budget: Budget): Term {
  const isDenied = isOperation(literal, "not");
  let heaps = toSymbolicHeaps(isDenied ? literal.operands[0] : literal, budget);
  if (isRefusal(heaps)) return TRUE;

  const system = predicateSystem(heaps, budget);
  if (isRefusal(system)) return TRUE;

  for (let level = 0; level < depth; level++) {
    const deeper: SymbolicHeap[] = [];

    for (const heap of heaps) {
      let unfolded: SymbolicHeap[] = [{ ...heap, calls: [] }];
      for (const called of heap.calls) {
        budget.check();
        const rules = unfoldCall(system, called);
        unfolded = unfolded.flatMap((start) => rules.map((rule) => separate([start, rule])));
        if (deeper.length + unfolded.length > MOST_UNFOLDINGS) return TRUE;
      }
      for (const result of unfolded) deeper.push(result);
    }
    heaps = deeper;
  }

  if (isDenied) return not(or(heaps.filter(({ calls }) => calls.length === 0).map(heapToTerm)));
  return or(heaps.map(withCallsAsJunk).map(heapToTerm));
}

function withCallsAsJunk(heap: SymbolicHeap): SymbolicHeap {
  return heap.calls.length === 0 ? heap : { ...heap, calls: [], isExact: false };
}
