/** Terms as a person would write them: `(- n 1)` and `(< k n)` for the sums of the normal form. */
import { affineOf } from "../pure/arithmetic/affine.js";
import {
  constantOf,
  isConstant,
  type Linear,
  shifted,
  subtract,
} from "../pure/arithmetic/linear.js";
import { atMost, equal, lessThan, not, scale, sum } from "../logic/builders.js";
import { BOOL, INT } from "../logic/sorts.js";
import { isNil, isOperation, operation, type Term, withOperands } from "../logic/terms.js";
import { foldTerm } from "../logic/traversal.js";
import { isValue } from "../logic/values.js";
import { normalise } from "../prover/normal-form.js";

export function reword(term: Term): Term {
  return foldTerm<Term>(normalise(term), (original, operands) => {
    const node = withOperands(original, operands);
    if (node.kind !== "operation") return node;

    const [first, second] = operands;
    if (node.sort === INT)
      return ["+", "*"].includes(node.operator) ? difference(affineOf(node)) : node;
    if (node.operator === "not") return negation(first);
    if (node.operator !== "=" && node.operator !== "<=") return node;

    if (first.sort === INT)
      return comparison(node.operator, subtract(affineOf(second), affineOf(first)));
    return node.operator === "=" ? equation(first, second) : node;
  });
}

/** The subject comes first: a variable before a compound term, and that before nil or a value. */
function equation(first: Term, second: Term): Term {
  return rankOf(first) > rankOf(second) ? equal(second, first) : equal(first, second);
}

function rankOf(term: Term): number {
  if (isNil(term) || isValue(term)) return 2;
  return term.kind === "variable" ? 0 : 1;
}

function negation(formula: Term): Term {
  return isOperation(formula, "=") ? operation("distinct", formula.operands, BOOL) : not(formula);
}

/** The summands of one sign, without it. */
function side(form: Linear, sign: bigint): Term {
  const parts = [...form].filter(([, factor]) => factor * sign > 0n);
  return sum(parts.map(([atom, factor]) => scale(factor * sign, atom)));
}

function difference(form: Linear): Term {
  const factors = [...form.values()];
  if (factors.every((factor) => factor > 0n)) return side(form, 1n);
  if (factors.every((factor) => factor < 0n)) return operation("-", [side(form, -1n)], INT);
  return operation("-", [side(form, 1n), side(form, -1n)], INT);
}

/** 0 = form, or 0 ≤ form. */
function comparison(operator: string, form: Linear): Term {
  if (operator === "=") return equation(side(form, 1n), side(form, -1n));

  const isStrict = constantOf(form) === -1n && !isConstant(form);
  const rest = isStrict ? shifted(form, 1n) : form;
  return (isStrict ? lessThan : atMost)(side(rest, -1n), side(rest, 1n));
}
