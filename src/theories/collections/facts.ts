/** The conjuncts and disjuncts of a formula, however its negations are written. */
import { not } from "../../logic/builders.js";
import { isOperation, type Term } from "../../logic/terms.js";

/** The operands of a formula that is a conjunction. */
function conjoined(formula: Term): readonly Term[] | undefined {
  if (isOperation(formula, "and")) return formula.operands;
  if (!isOperation(formula, "not")) return undefined;

  const [negated] = formula.operands;
  if (isOperation(negated, "not")) return negated.operands;
  if (isOperation(negated, "or")) return negated.operands.map(not);
  return isOperation(negated, "=>") ? [negated.operands[0], not(negated.operands[1])] : undefined;
}

export function factsOf(formulas: readonly Term[]): Term[] {
  const facts: Term[] = [];
  const seen = new Set<Term>();
  const pending = formulas.toReversed();

  for (let formula = pending.pop(); formula !== undefined; formula = pending.pop()) {
    if (seen.has(formula)) continue;
    seen.add(formula);

    const parts = conjoined(formula);
    if (parts === undefined) facts.push(formula);
    else for (const part of parts.toReversed()) pending.push(part);
  }
  return facts;
}

export function alternativesOf(formula: Term): Term[] {
  return factsOf([not(formula)]).map(not);
}
