/** Variables that name addresses. A match takes two of them to differ unless they are the same. */
import type { Addresses } from "../heap/addresses.js";
import { isOperation, type Term } from "../logic/terms.js";

export function isLocationName(term: Term, addresses: Addresses): boolean {
  return term.kind === "variable" && addresses.isAddress(term);
}

export function isLocationEquation(formula: Term, addresses: Addresses): boolean {
  return (
    isOperation(formula, "=") && formula.operands.every((one) => isLocationName(one, addresses))
  );
}

export function isLocationDisequation(formula: Term, addresses: Addresses): boolean {
  return isOperation(formula, "not") && isLocationEquation(formula.operands[0], addresses);
}
