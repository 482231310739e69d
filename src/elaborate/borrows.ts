/** Where a `borrow` may stand: in B, under nothing but `exists`, `sep`, pure conjuncts and cases. */
import type { ParserRuleContext } from "antlr4ng";
import { borrow, borrowsIn, isBorrow } from "../logic/borrows.js";
import { InputError } from "../logic/diagnostics.js";
import { BOOL } from "../logic/sorts.js";
import { isExistential, isOperation, isSpatial, type Term } from "../logic/terms.js";
import { subterms } from "../logic/traversal.js";
import { errorAt } from "../syntax/source-errors.js";
import { operandsAs, type Rule } from "./operator-use.js";

/** The borrows of one right side, each with the place where it is written. */
export type Borrows = Map<Term, ParserRuleContext>;

/** What the name means outside such a right side. */
export const refuseBorrow: Rule = () => {
  const cause = "borrow may stand only in the right side of get-frame and get-biabduct";
  throw new InputError("unsupported", cause);
};

export function notingBorrow(borrows: Borrows, node: ParserRuleContext): Rule {
  return (use) => {
    const term = borrow(operandsAs(use, [BOOL])[0]);
    borrows.set(term, node);
    return term;
  };
}

export function requireBorrowsInPlace(right: Term, borrows: Borrows): void {
  if (borrows.size === 0) return;

  const reached = subterms([right], passesBorrowsOn);
  const enclosed = reached
    .filter((term) => !passesBorrowsOn(term))
    .flatMap((term) => term.operands);
  const [misplaced] = borrowsIn(enclosed);
  if (misplaced === undefined) return;

  const cause =
    "borrow must be the spatial part of the right side or of a case, or an operand of its sep";
  throw errorAt(borrows.get(misplaced) ?? [...borrows.values()][0], "unsupported", cause);
}

function passesBorrowsOn(term: Term): boolean {
  if (isBorrow(term) || !isSpatial(term)) return false;
  if (isOperation(term, "and")) return term.operands.filter(isSpatial).length === 1;
  if (isOperation(term, "ite") || isOperation(term, "=>")) return !isSpatial(term.operands[0]);
  return isExistential(term) || isOperation(term, "sep") || isOperation(term, "or");
}
