/**
 * Which locations the parts of a heap have, and when two have none in common. No two parts have the
 * same layer of one location, whatever joins them, unless both have only a share of it (`shares.ts`).
 */
import type { Budget } from "../../logic/budget.js";
import {
  and,
  distinct,
  equal,
  implies,
  member,
  not,
  notEqual,
  or,
  singleton,
  union,
} from "../../logic/builders.js";
import { isPointsTo } from "../../logic/heap.js";
import { elementSort, type Sort } from "../../logic/sorts.js";
import { nil, operation, type Term } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { areOverlaid } from "./leaves.js";
import type { Allocation } from "./proof.js";
import type { Part, Piece } from "./pieces.js";
import { unscaled } from "../../logic/shares.js";
import {
  areKnownDisjoint,
  factsOfShare,
  factsOfShares,
  haveTwoLayers,
  isExclusive,
  type Separation,
  sortsWhere,
} from "./shares.js";

export function piecesOf(parts: Iterable<Part>): Piece[] {
  return [...parts].flatMap((part) => part.pieces);
}

export function surelyAllocates({ allocations }: Piece): boolean {
  return allocations.some(({ condition }) => condition === TRUE);
}

export function avoidedByAll(pieces: readonly Piece[]): Term[] {
  const candidates = pieces.at(0)?.avoided ?? [];
  return candidates.filter((location) => pieces.every((one) => one.avoided.includes(location)));
}

/** Precondition: the pieces have footprints of this sort. */
export function footprintOf(pieces: readonly Piece[], sort: Sort): Term {
  const sets = new Set(pieces.map(({ footprints }) => footprints.get(sort) as Term));
  sets.delete(union(sort, []));
  return union(sort, [...sets]);
}

export function footprintOfCell({ operands: [address] }: Term, sort: Sort): Term {
  return address.sort === elementSort(sort) ? singleton(address) : union(sort, []);
}

/** The location is one of those that are allocated. */
export function isAmong(location: Term, allocations: readonly Allocation[]): Term {
  const comparable = allocations.filter((other) => other.location.sort === location.sort);
  return or(comparable.map((other) => and([other.condition, equal(location, other.location)])));
}

/** The sorts of location that two pieces may share, or `undefined` if that may be any. */
function sharedSorts(one: Piece, other: Piece): Sort[] | undefined {
  const mayMeet = areOverlaid(one.places, other.places) && !areKnownDisjoint(one, other);
  return mayMeet ? sortsWhere(one, other, haveTwoLayers) : [];
}

function areApartAt(sort: Sort, one: Piece, other: Piece): boolean {
  return sharedSorts(one, other)?.includes(sort) === false;
}

/** The pieces do not allocate the location: they are said not to, or nil is there, or a piece apart. */
export function avoids(pieces: readonly Piece[], location: Term, all: readonly Piece[]): Term {
  const known = [nil(location.sort), ...avoidedByAll(pieces)];
  const others = all.filter((other) => {
    return pieces.every((one) => one !== other && areApartAt(location.sort, one, other));
  });
  return isAmong(location, [
    ...known.map((other) => ({ condition: TRUE, location: other })),
    ...others.flatMap((other) => other.allocations),
  ]);
}

/** A condition under which two pieces of the heap `all` have no location in common. */
export function apartness(one: Piece, other: Piece, all: readonly Piece[]): Term {
  return apartnessAt({ one, other, sorts: sharedSorts(one, other) }, all);
}

export function apartnessAt({ one, other, sorts }: Separation, all: readonly Piece[]): Term {
  if (sorts === undefined) return FALSE;
  if (sorts.length === 0) return TRUE;

  const [cell, rest] = isPointsTo(unscaled(one.atom)) ? [one, other] : [other, one];
  const [ours, theirs] = [cell, rest].map(({ atom }) => unscaled(atom));
  const address = ours.operands[0];
  if (isPointsTo(theirs)) return notEqual(address, theirs.operands[0]);

  const bySets = sorts.map((sort) => {
    const sets = [...one.footprints.keys()].find((set) => elementSort(set) === sort);
    return sets === undefined ? FALSE : areDisjoint(one, other, sets);
  });
  return or([and(bySets), isPointsTo(ours) ? avoids([rest], address, all) : FALSE]);
}

function areDisjoint(one: Piece, other: Piece, sort: Sort): Term {
  const sets = [footprintOf([one], sort), footprintOf([other], sort)];
  return equal(operation("set.inter", sets, sort), union(sort, []));
}

/** What follows from putting new pieces beside the old ones of a heap. */
export function separationFacts(
  added: readonly Piece[],
  old: readonly Piece[],
  budget: Budget,
): Term[] {
  // Cells may be many, so one `distinct` for each sort stands for their pairs.
  const isPlainCell = (piece: Piece): boolean => isPointsTo(piece.atom) && !piece.places.length;
  const addresses = [...old, ...added].filter(isPlainCell).map(({ atom }) => atom.operands[0]);
  const sorts = new Set(added.filter(isPlainCell).map(({ atom }) => atom.operands[0].sort));
  const facts = [...sorts].map((sort) => distinct(addresses.filter((one) => one.sort === sort)));

  const cells = old.filter(isPlainCell);
  const others = old.filter((piece) => !isPlainCell(piece));
  for (const piece of added) {
    for (const other of isPlainCell(piece) ? others : [...cells, ...others]) {
      budget.tick();
      facts.push(...factsOfPair(piece, other));
    }
    facts.push(...factsOfPiece(piece), ...factsOfShare(piece));
    (isPlainCell(piece) ? cells : others).push(piece);
  }
  return facts;
}

/** It allocates neither nil nor what it avoids, and its footprints have what it allocates. */
function factsOfPiece({ atom, allocations, avoided, footprints }: Piece): Term[] {
  const outside = (sort: Sort): Term[] => [
    nil(sort),
    ...avoided.filter((one) => one.sort === sort),
  ];
  const facts = allocations.flatMap(({ condition, location }) => {
    return outside(location.sort).map((other) => implies(condition, notEqual(location, other)));
  });

  for (const set of isPointsTo(atom) ? [] : footprints.values()) {
    const sort = elementSort(set.sort);
    for (const other of outside(sort)) facts.push(not(member(other, set)));
    for (const { condition, location } of allocations) {
      if (location.sort === sort) facts.push(implies(condition, member(location, set)));
    }
  }
  return facts;
}

function factsOfPair(one: Piece, other: Piece): Term[] {
  const facts = one.sharing ? factsOfShares(one, other, (at) => areApartAt(at, one, other)) : [];
  for (const { condition, location } of one.allocations) {
    for (const theirs of areApartAt(location.sort, one, other) ? other.allocations : []) {
      if (theirs.location.sort !== location.sort) continue;
      facts.push(implies(and([condition, theirs.condition]), notEqual(location, theirs.location)));
    }
  }

  if (!isExclusive(one) && !isExclusive(other) && !areKnownDisjoint(one, other)) return facts;

  for (const sort of isPointsTo(one.atom) && isPointsTo(other.atom) ? [] : one.footprints.keys()) {
    if (areApartAt(elementSort(sort), one, other)) facts.push(areDisjoint(one, other, sort));
  }
  return facts;
}
