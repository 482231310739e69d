/** The equalities and disequalities that a symbolic heap states outright. */
import type { Budget } from "../logic/budget.js";
import { substituter } from "../logic/substitution.js";
import { isOperation, type Term, type Variable } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { mapTerms, type SymbolicHeap, termsOfHeap } from "../heap/symbolic-heap.js";
import { UnionFind } from "./union-find.js";

export interface Comparison {
  readonly left: Term;
  readonly right: Term;
  readonly isEqual: boolean;
}

/** Reads `=` and binary `distinct` under any number of negations. */
export function readComparison(formula: Term): Comparison | undefined {
  let isPositive = true;
  for (; isOperation(formula, "not"); formula = formula.operands[0]) isPositive = !isPositive;
  if (formula.operands.length !== 2) return undefined;

  const [left, right] = formula.operands;
  if (isOperation(formula, "=")) return { left, right, isEqual: isPositive };
  return isOperation(formula, "distinct") ? { left, right, isEqual: !isPositive } : undefined;
}

/** Some consequences of the conjuncts. A comparison that contradicts earlier ones is skipped. */
export function statedComparisons(pure: readonly Term[]): UnionFind<Term> {
  const facts = new UnionFind<Term>();

  for (const comparison of pure.map(readComparison)) {
    if (comparison === undefined) continue;
    if (comparison.isEqual) facts.assumeEqual(comparison.left, comparison.right);
    else facts.assumeDistinct(comparison.left, comparison.right);
  }
  return facts;
}

/** ∃u. u = t ∧ A is A[t/u]. Also drops t = t, and the existentials that occur nowhere. */
export function eliminateExistentials(heap: SymbolicHeap, budget: Budget): SymbolicHeap {
  for (let solved = solveSome(heap); solved.size > 0; solved = solveSome(heap)) {
    budget.check();
    heap = mapTerms(heap, substituter(solved));
  }

  const pure = heap.pure.filter((conjunct) => {
    const comparison = readComparison(conjunct);
    return !comparison?.isEqual || comparison.left !== comparison.right;
  });
  if (heap.existentials.length === 0) return { ...heap, pure };

  const used = freeVariables(termsOfHeap({ ...heap, pure }));
  const existentials = heap.existentials.filter((variable) => used.has(variable));
  return { ...heap, pure, existentials };
}

/**
 * Values for existentials, from equations in their order. They can be put in all at once, because an
 * equation waits for a later round if it mentions a solved variable, or would solve a mentioned one.
 */
function solveSome({ existentials, pure }: SymbolicHeap): Map<Variable, Term> {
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
