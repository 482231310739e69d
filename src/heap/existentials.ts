/** The existentials that the equations of a heap determine. */
import type { Budget } from "../logic/budget.js";
import type { Heap } from "../logic/heap.js";
import { substituter } from "../logic/substitution.js";
import type { Term, Variable } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { readComparison } from "../pure/equalities.js";
import { mapTerms } from "./heap.js";

/** ∃u. u = t ∧ A is A[t/u]. Also drops t = t, and the existentials that occur nowhere. */
export function eliminateExistentials(heap: Heap, budget: Budget): Heap {
  for (let solved = solveSome(heap); solved.size > 0; solved = solveSome(heap)) {
    budget.check();
    heap = mapTerms(heap, substituter(solved));
  }

  const pure = heap.pure.filter((conjunct) => {
    const comparison = readComparison(conjunct);
    return !comparison?.isEqual || comparison.left !== comparison.right;
  });
  if (heap.existentials.length === 0) return { ...heap, pure };

  const used = freeVariables([...pure, ...heap.atoms]);
  const existentials = heap.existentials.filter((variable) => used.has(variable));
  return { ...heap, pure, existentials };
}

/**
 * Values for existentials, from equations in their order. They can be put in all at once, because an
 * equation waits for a later round if it mentions a solved variable, or would solve a mentioned one.
 */
function solveSome({ existentials, pure }: Heap): Map<Variable, Term> {
  const solved = new Map<Variable, Term>();
  const open = new Set<Term>(existentials);

  for (const conjunct of open.size > 0 ? pure : []) {
    const comparison = readComparison(conjunct);
    if (!comparison?.isEqual) continue;

    const { left, right } = comparison;
    for (const [side, value] of [
      [left, right],
      [right, left],
    ]) {
      if (!open.has(side)) continue;

      const mentioned = freeVariables([value]);
      if ([...mentioned].some((variable) => variable === side || solved.has(variable))) continue;

      solved.set(side as Variable, value);
      for (const variable of [side, ...mentioned]) open.delete(variable);
      break;
    }
  }
  return solved;
}
