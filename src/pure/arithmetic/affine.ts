/** Integer terms as linear sums. */
import { multiply } from "../../logic/numbers.js";
import { INT } from "../../logic/sorts.js";
import { TermCache } from "../../logic/term-cache.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { integerOf, ONE } from "../../logic/values.js";
import {
  atomic,
  combine,
  constantOf,
  constantSum,
  isConstant,
  type Linear,
  scaled,
} from "./linear.js";

const knownForms = new TermCache<Linear>();

/** A subterm that is not a sum or a multiple is an atom. */
export function affineOf(term: Term): Linear {
  return knownForms.get(term) ?? foldTerm(term, applyArithmetic, knownForms, formOfLeaf);
}

export function isArithmetic(term: Term): boolean {
  if (term.kind !== "operation" || term.sort !== INT) return false;
  return term.operator === "+" || term.operator === "*" || term.operator === "-";
}

function formOfLeaf(term: Term): Linear | undefined {
  const value = integerOf(term);
  if (value !== undefined) return constantSum(value);
  return isArithmetic(term) ? undefined : atomic(term);
}

function applyArithmetic(term: Term, operands: Linear[]): Linear {
  if (!isOperation(term, "*")) {
    const isSubtracted = (index: number): boolean => {
      return isOperation(term, "-") && (index > 0 || operands.length === 1);
    };
    return combine(operands.map((form, index) => [isSubtracted(index) ? -1n : 1n, form]));
  }

  const varying = operands.filter((form) => !isConstant(form));
  if (varying.length > 1) return atomic(term);

  const constants = operands.filter((form) => form !== varying[0]);
  const factor = constants.map(constantOf).reduce(multiply, 1n);
  return scaled(factor, varying[0] ?? atomic(ONE));
}
