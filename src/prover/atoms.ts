/** How atoms compare in a match. */
import { isWand } from "../heap/atoms.js";
import { isBlock, isIteration } from "../logic/blocks.js";
import { entryOf, concatMap } from "../logic/containers.js";
import { fieldsOfContent } from "../logic/datatypes.js";
import { isAbstractCall, isPointsTo, isPredicateCall } from "../logic/heap.js";
import { TermCache } from "../logic/term-cache.js";
import { isConstruction, type Term } from "../logic/terms.js";
import { skeletonOf } from "./skeletons.js";
import { fractionOf, isScaled, unscaled } from "../logic/shares.js";

const knownFields = new TermCache<readonly Term[]>();

/** Two atoms with one head are the same if these are equal. */
export function operandsOf(atom: Term): readonly Term[] {
  if (isScaled(atom)) return [...operandsOf(unscaled(atom)), fractionOf(atom)];
  return isWand(atom) || isIteration(atom) ? skeletonOf(atom).holes : atom.operands;
}

/** The operands of a call, or the address and the fields of a cell. */
export function fieldsOf(atom: Term): readonly Term[] {
  const operands = operandsOf(atom);
  if (!operands.some(isConstruction)) return operands;

  return entryOf(knownFields, atom, () => concatMap(operands, fieldsOfContent));
}

/** Both are calls of one predicate, wands or ranges with one skeleton, or blocks or cells of one kind, or shares of such. */
export function haveOneHead(first: Term, second: Term): boolean {
  if (isScaled(first)) {
    const [one, other] = [first, second].map(unscaled);
    return isScaled(second) && (one === other || haveOneHead(one, other));
  }
  if (isPredicateCall(first)) return isPredicateCall(second) && first.symbol === second.symbol;
  if (isAbstractCall(first)) return isAbstractCall(second) && first.symbol === second.symbol;
  if (isWand(first)) return isWand(second) && skeletonOf(first).key === skeletonOf(second).key;
  if (isIteration(first))
    return isIteration(second) && skeletonOf(first).key === skeletonOf(second).key;
  if (isBlock(first)) return isBlock(second) && first.operands[0].sort === second.operands[0].sort;
  if (!isPointsTo(first) || !isPointsTo(second)) return false;

  const one = first.operands[1];
  const other = second.operands[1];
  if (isConstruction(one) && isConstruction(other) && one.symbol !== other.symbol) return false;
  return first.operands[0].sort === second.operands[0].sort && one.sort === other.sort;
}

/** A cell, or a share of one. */
export function isCell(atom: Term): boolean {
  return isPointsTo(unscaled(atom));
}
