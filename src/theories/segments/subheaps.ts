import { and, or } from "../../logic/builders.js";
import { BOOL } from "../../logic/sorts.js";
import { isOperation, newVariable, type Term } from "../../logic/terms.js";

/** A part of a small heap: for each slot, whether it belongs to the part. */
export type Subheap = readonly Term[];

/** Subheaps among which are all that a formula holds on. Empty if no few such are known. */
type Footprints = readonly Subheap[];

export const MOST_FOOTPRINTS = 8;

export function guessPart(subheap: Subheap): Subheap {
  return subheap.map((slot) => and([slot, newVariable("part", BOOL)]));
}

export function intersection(one: Subheap, other: Subheap): Subheap {
  return one.map((slot, index) => and([slot, other[index]]));
}

function union(one: Subheap, other: Subheap): Subheap {
  return one.map((slot, index) => or([slot, other[index]]));
}

/** The footprints of an `and`, `or`, `not` or `sep`, from those of its operands. */
export function combineFootprints(formula: Term, operands: readonly Footprints[]): Footprints {
  const known = operands.filter((subheaps) => subheaps.length > 0);
  if (isOperation(formula, "and"))
    return known.sort((one, other) => one.length - other.length)[0] ?? [];
  if (isOperation(formula, "not") || known.length < operands.length) return [];
  if (isOperation(formula, "or")) return ifFew(operands.flat());

  return operands.reduce((ones, others) => {
    return ifFew(ones.flatMap((one) => others.map((other) => union(one, other))));
  });
}

function ifFew(subheaps: Footprints): Footprints {
  return subheaps.length > MOST_FOOTPRINTS ? [] : subheaps;
}
