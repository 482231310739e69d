/** `(borrow R)` in the right side of a frame: R is matched, and stays in the frame. */
import { BOOL } from "./sorts.js";
import { isOperation, isSpatial, operation, type Term } from "./terms.js";
import { subterms } from "./traversal.js";

export function borrow(formula: Term): Term {
  return operation("borrow", [formula], BOOL);
}

export function isBorrow(term: Term): boolean {
  return isOperation(term, "borrow");
}

export function borrowsIn(formulas: readonly Term[]): Term[] {
  return subterms(formulas, isSpatial).filter(isBorrow);
}

export function hasBorrow(formula: Term): boolean {
  return borrowsIn([formula]).length > 0;
}
