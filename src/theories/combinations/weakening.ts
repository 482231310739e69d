/** Consequences of a formula that call no predicate, so that they are patterns of cells. */
import type { Scope } from "../../heap/definitions.js";
import { callsOf, cellsOf, heapToTerm, separate, withoutCalls } from "../../heap/heap.js";
import { readSymbolicHeaps } from "../../heap/reader.js";
import { calledPredicates, symbolicSystemOf, unfoldCall } from "../../heap/rules.js";
import { not, or } from "../../logic/builders.js";
import type { Heap } from "../../logic/heap.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { isRefusal } from "../../logic/verdict.js";

const MOST_UNFOLDINGS = 24;

/**
 * Unfolds each call this many levels deep. The calls that are left become `true` in an asserted
 * heap, and `false` in a denied one. Gives `true` for any other formula, and for a large result.
 */
export function weakenByUnfolding(literal: Term, depth: number, scope: Scope): Term {
  const { budget } = scope;
  const isDenied = isOperation(literal, "not");
  let heaps = readSymbolicHeaps(isDenied ? literal.operands[0] : literal, budget);
  if (isRefusal(heaps)) return TRUE;
  if (isRefusal(symbolicSystemOf(calledPredicates(heaps), scope))) return TRUE;

  for (let level = 0; level < depth; level++) {
    const deeper: Heap[] = [];

    for (const heap of heaps) {
      let unfolded: Heap[] = [withoutCalls(heap)];
      for (const called of callsOf(heap)) {
        budget.check();
        const rules = unfoldCall(called, scope);
        unfolded = unfolded.flatMap((start) => rules.map((rule) => separate([start, rule])));
        if (deeper.length + unfolded.length > MOST_UNFOLDINGS) return TRUE;
      }
      for (const result of unfolded) deeper.push(result);
    }
    heaps = deeper;
  }

  if (isDenied) return not(or(heaps.filter((heap) => callsOf(heap).length === 0).map(heapToTerm)));
  return or(heaps.map(withCallsAsJunk).map(heapToTerm));
}

function withCallsAsJunk(heap: Heap): Heap {
  return callsOf(heap).length === 0 ? heap : { ...heap, atoms: [...cellsOf(heap), TRUE] };
}
