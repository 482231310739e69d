/** How atoms compare in a match. */
import { entryOf } from "../logic/containers.js";
import { fieldsOfContent } from "../logic/datatypes.js";
import { isAbstractCall, isPointsTo, isPredicateCall } from "../logic/heap.js";
import { isConstruction, type Term } from "../logic/terms.js";

const knownFields = new WeakMap<Term, readonly Term[]>();

/** The operands of a call, or the address and the fields of a cell. */
export function fieldsOf(atom: Term): readonly Term[] {
  const { operands } = atom;
  if (!operands.some(isConstruction)) return operands;

  return entryOf(knownFields, atom, () => operands.flatMap(fieldsOfContent));
}

/** Both are calls of one predicate, or cells of one kind. */
export function haveOneHead(first: Term, second: Term): boolean {
  if (isPredicateCall(first)) return isPredicateCall(second) && first.symbol === second.symbol;
  if (isAbstractCall(first)) return isAbstractCall(second) && first.symbol === second.symbol;
  if (!isPointsTo(first) || !isPointsTo(second)) return false;

  const one = first.operands[1];
  const other = second.operands[1];
  if (isConstruction(one) && isConstruction(other) && one.symbol !== other.symbol) return false;
  return first.operands[0].sort === second.operands[0].sort && one.sort === other.sort;
}
