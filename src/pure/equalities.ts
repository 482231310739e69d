/** The equalities and disequalities that conjuncts state outright. */
import { isOperation, type Term } from "../logic/terms.js";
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
