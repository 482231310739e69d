/** The conjuncts and disjuncts of a formula, however its negations are written. */
import { not } from "./builders.js";
import { isOperation, type Term } from "./terms.js";

/** The operands of a formula that is a conjunction. */
export function conjoined(formula: Term): readonly Term[] | undefined {
  if (isOperation(formula, "and")) return formula.operands;
  if (!isOperation(formula, "not")) return undefined;

  const [negated] = formula.operands;
  if (isOperation(negated, "not")) return negated.operands;
  if (isOperation(negated, "or")) return negated.operands.map(not);
  return isOperation(negated, "=>") ? [negated.operands[0], not(negated.operands[1])] : undefined;
}

export function literalsOf(formulas: readonly Term[]): Term[] {
  const literals: Term[] = [];
  const seen = new Set<Term>();
  const pending = formulas.toReversed();

  for (let formula = pending.pop(); formula !== undefined; formula = pending.pop()) {
    if (seen.has(formula)) continue;
    seen.add(formula);

    const parts = conjoined(formula);
    if (parts === undefined) literals.push(formula);
    else for (const part of parts.toReversed()) pending.push(part);
  }
  return literals;
}

export function alternativesOf(formula: Term): Term[] {
  return literalsOf([not(formula)]).map(not);
}
