/** Solves equations for variables. */
import { INT } from "../logic/sorts.js";
import { isOperation, type Term, type Variable } from "../logic/terms.js";
import { affineOf } from "../pure/arithmetic/affine.js";
import { subtract, unknownsOf, without } from "../pure/arithmetic/linear.js";
import { isWordSort } from "../pure/words/sums.js";
import { integerSum, ordered } from "../pure/arithmetic/sums.js";
import { mentions } from "./variables.js";
import { isolatedWords } from "./words.js";

/** Reads an equation in normal form as the definition of its newest variable that may be defined. */
export function solve(
  formula: Term,
  mayDefine: (variable: Variable) => boolean,
): readonly [Variable, Term] | undefined {
  if (!isOperation(formula, "=")) return undefined;

  const first = formula.operands[0];
  const second = formula.operands[1];
  const form = first.sort === INT ? subtract(affineOf(second), affineOf(first)) : undefined;
  const words = isWordSort(first.sort) ? isolatedWords(first, second) : undefined;
  const candidates = ordered(
    form ? unknownsOf(form) : words ? [...words.keys()] : formula.operands,
  );

  for (let index = candidates.length - 1; index >= 0; index--) {
    const variable = candidates[index];
    if (variable.kind !== "variable" || !mayDefine(variable)) continue;

    const factor = form?.get(variable) ?? 1n;
    if (factor !== 1n && factor !== -1n) continue;

    const otherSide = words?.get(variable)?.() ?? (variable === first ? second : first);
    const value = form ? integerSum(without(form, variable), -factor) : otherSide;
    if (!mentions(value, (other) => other === variable)) return [variable, value];
  }
  return undefined;
}
