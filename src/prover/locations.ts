/** Terms of uninterpreted sorts, and comparisons of their names. */
import { isOperation, type Term } from "../logic/terms.js";

/** A term of an uninterpreted sort. Two of them are taken to differ unless they are the same. */
export function isLocation(term: Term): boolean {
  return term.sort.symbol.kind === "uninterpreted";
}

export function isLocationName(term: Term): boolean {
  return term.kind === "variable" && isLocation(term);
}

export function isLocationEquation(formula: Term): boolean {
  return isOperation(formula, "=") && formula.operands.every(isLocationName);
}

export function isLocationDisequation(formula: Term): boolean {
  return isOperation(formula, "not") && isLocationEquation(formula.operands[0]);
}
