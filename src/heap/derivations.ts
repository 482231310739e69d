import type { Budget } from "../logic/budget.js";
import type { Heap } from "../logic/heap.js";
import { pairUp } from "../logic/substitution.js";
import type { Variable } from "../logic/terms.js";
import { callsOf, instantiateHeap, separate, withoutCalls } from "./heap.js";

/**
 * Unfolds each call of a symbolic heap along its derivation, a tree of rules with a child for each
 * call. The result has no call, and entails the heap.
 */
export function unfoldAlong<Derivation extends { readonly children: readonly Derivation[] }>(
  root: Heap,
  derivations: readonly Derivation[],
  ruleOf: (derivation: Derivation) => { parameters: readonly Variable[]; heap: Heap },
  budget: Budget,
): Heap {
  const parts = [{ heap: root, children: derivations }];

  for (const part of parts) {
    budget.check();
    callsOf(part.heap).forEach(({ operands }, position) => {
      const derivation = part.children[position];
      const { parameters, heap } = ruleOf(derivation);
      parts.push({
        heap: instantiateHeap(heap, pairUp(parameters, operands)),
        children: derivation.children,
      });
    });
  }
  return withoutCalls(separate(parts.map(({ heap }) => heap)));
}
