/** The addresses of a cell or a block, at any sort of location, and what the atom says of the heap. */
import { isAtMost, isBelow, isBlock, isNonEmpty } from "../../../logic/blocks.js";
import { and, not, or } from "../../../logic/builders.js";
import { pairsOf } from "../../../logic/containers.js";
import { isPointsTo } from "../../../logic/heap.js";
import { isSpatial, type Term } from "../../../logic/terms.js";
import { TRUE } from "../../../logic/values.js";
import { isEqual, normal } from "../sums.js";

/** The content of the one heap at an address. It means nothing where that is not allocated. */
export type Read = (address: Term) => Term;

/** One address, or those from `start` up to `end`. It has none unless `when` holds. */
export interface Region {
  readonly when: Term;
  readonly start: Term;
  readonly end?: Term;
}

export function isFilling(atom: Term): boolean {
  return (isPointsTo(atom) || isBlock(atom)) && !atom.operands.some(isSpatial);
}

export function regionOf(atom: Term): Region {
  const [start, end] = atom.operands;
  return { when: TRUE, start: normal(start), end: isBlock(atom) ? normal(end) : undefined };
}

/** All that a cell or a block says, but that its addresses are allocated. */
export function conditionOf(atom: Term, read: Read): Term {
  return isBlock(atom) ? isNonEmpty(atom) : isEqual(read(atom.operands[0]), atom.operands[1]);
}

export function contains({ when, start, end }: Region, address: Term): Term {
  if (end === undefined) return and([when, isEqual(start, address)]);
  return and([when, isAtMost(start, address), isBelow(address, end)]);
}

export function cover(regions: readonly Region[], address: Term): Term {
  return or(regions.map((region) => contains(region, address)));
}

/** Two stretches that meet both have the later of their starts. */
function overlap(one: Region, other: Region): Term {
  if (one.end === undefined) return and([one.when, contains(other, one.start)]);
  if (other.end === undefined) return overlap(other, one);

  const starts = [one.start, other.start];
  return or(starts.map((start) => and([contains(one, start), contains(other, start)])));
}

export function areApart(some: readonly Region[], others: readonly Region[]): Term {
  return and(some.flatMap((one) => others.map((other) => not(overlap(one, other)))));
}

export function areDisjoint(regions: readonly Region[]): Term {
  return and([...pairsOf(regions)].map(([one, other]) => not(overlap(one, other))));
}
