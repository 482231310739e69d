/** What the atoms of a goal allocate, and the pure facts that follow because they are separate. */
import { type Allocation, type Invariant } from "../evidence/proof/proof.js";
import { addressOf, kindOf } from "../heap/atoms.js";
import { type Scope } from "../heap/definitions.js";
import { layersOf, mayOverlap, type Places } from "../heap/overlays.js";
import { isBlock, isNonEmpty } from "../logic/blocks.js";
import { type Budget } from "../logic/budget.js";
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
} from "../logic/builders.js";
import { concatMap, groupBy, pairsOf } from "../logic/containers.js";
import { isPointsTo, isPredicateCall, type Predicate } from "../logic/heap.js";
import { type Layer } from "../logic/model.js";
import { elementSort, type Sort } from "../logic/sorts.js";
import { pairUp, substituter } from "../logic/substitution.js";
import { nil, operation, type Term } from "../logic/terms.js";
import { FALSE, TRUE } from "../logic/values.js";
import { type Bound } from "./descent.js";
import { fractionOf, unscaled } from "../logic/shares.js";
import { isInBounds } from "../logic/fractions.js";
import {
  areKnownDisjoint,
  areTooLargeToMeet,
  heldBy,
  isExclusive,
  layersAt,
  shareFacts,
  type Sharing,
} from "./shares/sharing.js";
import { addressesDiffer } from "./shares/ranges.js";

/** An atom on the left side of a goal, and what is known of the part of the heap that it holds of. */
export interface Part {
  readonly atom: Term;
  readonly allocations: readonly Allocation[];
  /** For a share, the allocations of what it is a share of. */
  readonly held?: readonly Allocation[];
  /** Only if the heap has shares. */
  readonly sharing?: Sharing;
  /** It is a share that was split off because it is wanted, so it is not rejoined unasked. */
  readonly isPortion?: boolean;
  /** Locations that it does not allocate. */
  readonly avoided: readonly Term[];
  /** For a call, the premise that it comes from by unfolding alone. */
  readonly descent?: Bound;
  /** Only a part under a `wsep` has these. Without layers it may have cells in any. */
  readonly places?: Places;
  readonly layers?: readonly Layer[];
  /** Unless it is a cell, the set of its locations, for each sort of set that the goal indexes by. */
  readonly footprints?: readonly Term[];
  /** It is a range that was built because it is wanted, so it is not taken apart again. */
  readonly isGathered?: boolean;
  /** For a part of a range, the atom whose members it has. Both have the same indices. */
  readonly origin?: Term;
  /** The facts say that it is apart from the ranges that are marked so too. */
  readonly isSurveyed?: boolean;
}

export function placement(
  atom: Term,
  places: Places,
  scope: Scope,
): Pick<Part, "places" | "layers"> {
  return places.size === 0 ? {} : { places, layers: layersOf(atom, scope) };
}

export type InvariantLookup = Pick<ReadonlyMap<Predicate, Invariant>, "get">;

/** What an atom implies by itself. */
export function summaryOf(
  atom: Term,
  invariants: InvariantLookup,
): Pick<Invariant, "pure" | "allocations"> & Pick<Part, "held"> {
  if (kindOf(atom) === "share") {
    const { pure, allocations: held } = summaryOf(unscaled(atom), invariants);
    return { pure: [...pure, isInBounds(fractionOf(atom))], allocations: [], held };
  }
  if (kindOf(atom) === "opaque") return { pure: [], allocations: [] };
  if (isPointsTo(atom)) return { pure: [], allocations: [always(addressOf(atom))] };
  if (isBlock(atom)) return { pure: [isNonEmpty(atom)], allocations: [always(atom.operands[0])] };

  const invariant = isPredicateCall(atom) ? invariants.get(atom.symbol) : undefined;
  const { parameters = [], pure = [], allocations = [] } = invariant ?? {};
  const atCall = substituter(pairUp(parameters, atom.operands));
  return { pure: pure.map(atCall), allocations: mapAllocations(allocations, atCall) };
}

export function mapAllocations(
  allocations: readonly Allocation[],
  rewrite: (term: Term) => Term,
): Allocation[] {
  return allocations.map((one) => ({
    condition: rewrite(one.condition),
    location: rewrite(one.location),
  }));
}

function always(location: Term): Allocation {
  return { condition: TRUE, location };
}

export function isAllocatedBy(location: Term, allocations: readonly Allocation[]): Term {
  const cases = allocations.flatMap((one) => {
    return one.location.sort === location.sort
      ? and([one.condition, equal(location, one.location)])
      : [];
  });
  return or(cases);
}

/** Overlaid parts can share a location only where they have two layers between them. */
function mayShare(one: Part, other: Part, sort: Sort): boolean {
  if (!mayOverlap(one.places, other.places) || areKnownDisjoint(one, other)) return false;

  const [ours, theirs] = [one, other].map(({ layers }) => {
    return layers?.flatMap(({ location, cell }) => (location === sort ? cell : []));
  });
  if (ours?.length === 0 || theirs?.length === 0) return false;
  return !ours || !theirs || new Set([...ours, ...theirs]).size > 1;
}

/** `undefined` unless it is a cell, or a share of one. */
function cellAddressOf({ atom }: Part): Term | undefined {
  const whole = unscaled(atom);
  return kindOf(whole) === "cell" ? whole.operands[0] : undefined;
}

/** `undefined` if the goal indexes by no set of this sort. */
export function footprintOf(parts: readonly Part[], sort: Sort): Term | undefined {
  const sets = parts.flatMap((part) => {
    const address = cellAddressOf(part);
    if (address === undefined) return part.footprints?.find((set) => set.sort === sort);
    return address.sort === elementSort(sort) ? singleton(address) : [];
  });
  return sets.includes(undefined) ? undefined : union(sort, sets as Term[]);
}

/** The footprints of two parts that are not both cells have no location of this sort in common. */
function footprintsDiffer(one: Part, other: Part, sort: Sort): Term | undefined {
  const address = cellAddressOf(one);
  if (cellAddressOf(other) && !address) return footprintsDiffer(other, one, sort);

  const theirs = other.footprints?.find((set) => elementSort(set.sort) === sort);
  const ours = theirs && footprintOf([one], theirs.sort);
  if (theirs === undefined || ours === undefined) return undefined;

  if (ours === union(ours.sort, [])) return TRUE;
  if (address !== undefined) return not(member(address, theirs));
  return equal(operation("set.inter", [ours, theirs], ours.sort), union(ours.sort, []));
}

/** A condition under which two parts have no location in common. */
export function areApart(one: Part, other: Part, parts: ReadonlyMap<number, Part>): Term {
  if (!mayOverlap(one.places, other.places) || areKnownDisjoint(one, other)) return TRUE;

  const sorts = (one.layers ?? other.layers)?.map(({ location }) => location);
  return apartAt(
    sorts?.filter((sort) => mayShare(one, other, sort)),
    one,
    other,
    parts,
  );
}

/** A condition under which two parts of a heap with shares have no cell in common. */
export function disjointnessOf(
  one: Part,
  other: Part,
  parts: ReadonlyMap<number, Part>,
  budget: Budget,
): Term {
  const known = apartWhere(({ common }) => common > 0, one, other, parts);
  if (known === TRUE) return TRUE;

  const differ = addressesDiffer(unscaled(one.atom), unscaled(other.atom), budget);
  return or([known, differ, areTooLargeToMeet(one, other)]);
}

/** With shares, parts that are not overlaid may differ in layers that a third one of an overlay has. */
export function evennessOf(one: Part, other: Part, parts: ReadonlyMap<number, Part>): Term {
  return apartWhere(({ all, areBothThere }) => areBothThere && all > 1, one, other, parts);
}

function apartWhere(
  matters: (layers: NonNullable<ReturnType<typeof layersAt>>) => boolean,
  one: Part,
  other: Part,
  parts: ReadonlyMap<number, Part>,
): Term {
  if (areKnownDisjoint(one, other)) return TRUE;

  const sorts = (one.sharing?.layers ?? other.sharing?.layers)?.map(({ location }) => location);
  const risky = sorts?.filter((sort) => {
    const layers = layersAt(sort, one, other);
    return layers === undefined || matters(layers);
  });
  return apartAt(risky, one, other, parts);
}

/** They have no common location of these sorts. With no list, any sort counts. */
function apartAt(
  sorts: readonly Sort[] | undefined,
  one: Part,
  other: Part,
  parts: ReadonlyMap<number, Part>,
): Term {
  if (sorts === undefined) return FALSE;

  const [cell, rest] = cellAddressOf(one) ? [one, other] : [other, one];
  const [address, another] = [cell, rest].map(cellAddressOf);
  const byFootprints = and(
    [...new Set(sorts)].map((sort) => footprintsDiffer(cell, rest, sort) ?? FALSE),
  );
  if (address === undefined || byFootprints === TRUE) return byFootprints;
  if (another !== undefined) return notEqual(address, another);

  const outside = isOutside(rest, address, parts.values());
  return outside === TRUE ? TRUE : or([byFootprints, outside]);
}

/** A condition under which the part does not allocate the location: it is nil, avoided or elsewhere. */
export function isOutside(part: Part, location: Term, parts: Iterable<Part>): Term {
  const elsewhere = [...parts]
    .filter((other) => other !== part && !mayShare(part, other, location.sort))
    .flatMap((one) => one.allocations);
  const excluded = [nil(location.sort), ...part.avoided].map(always);
  return isAllocatedBy(location, [...excluded, ...elsewhere]);
}

/** What the union of the parts avoids. */
export function avoidedByEach([first, ...others]: readonly Part[]): Term[] {
  return first?.avoided.filter((one) => others.every(({ avoided }) => avoided.includes(one))) ?? [];
}

/** No part allocates nil, what it avoids, or what a part that is apart from it allocates. */
export function disjointness(parts: readonly Part[], budget: Budget): Term[] {
  const differ = (one: Allocation, others: readonly Allocation[]): Term[] => {
    return concatMap(others, ({ condition, location }) => {
      budget.tick();
      if (location.sort !== one.location.sort) return [];
      return [implies(and([one.condition, condition]), notEqual(one.location, location))];
    });
  };

  // Cells may be many, so one `distinct` for each sort stands for their pairs.
  const isPlainCell = ({ atom, places }: Part): boolean => isPointsTo(atom) && !places;
  const cells = concatMap(parts.filter(isPlainCell), (one) => one.allocations);
  const bySort = groupBy(cells, ({ location }) => location.sort);
  const facts = [...bySort.values()].map((own) => distinct(own.map(({ location }) => location)));

  for (const part of parts) {
    for (const one of heldBy(part)) {
      facts.push(...differ(one, [nil(one.location.sort), ...part.avoided].map(always)));
    }
  }
  if (parts.some(({ held }) => held))
    for (const fact of shareFacts(parts, mayShare)) facts.push(fact);

  const earlier: Part[] = [];
  for (const part of parts.filter((one) => !isPlainCell(one))) {
    for (const one of part.allocations) {
      const apart = earlier.filter((other) => !mayShare(part, other, one.location.sort));
      facts.push(...differ(one, [...cells, ...concatMap(apart, (other) => other.allocations)]));
    }
    earlier.push(part);
  }
  return parts.some(({ footprints }) => footprints) ? [...facts, ...footprintFacts(parts)] : facts;
}

/** The same for footprints, each of which also has what its part allocates. */
function footprintFacts(parts: readonly Part[]): Term[] {
  const facts: Term[] = [];

  for (const part of parts) {
    const { footprints = [], avoided } = part;
    for (const set of footprints) {
      const fits = (location: Term): boolean => location.sort === elementSort(set.sort);
      const outside = [nil(elementSort(set.sort)), ...avoided.filter(fits)];
      const inside = heldBy(part).filter(({ location }) => fits(location));
      facts.push(...outside.map((location) => not(member(location, set))));
      facts.push(...inside.map((one) => implies(one.condition, member(one.location, set))));
    }
  }

  for (const [one, other] of pairsOf(parts)) facts.push(...footprintsApart(one, other));
  return facts;
}

/** That the footprints of two parts are disjoint, where their separation says so. */
export function footprintsApart(one: Part, other: Part): Term[] {
  if (!isExclusive(one) && !isExclusive(other) && !areKnownDisjoint(one, other)) return [];

  return (one.footprints ?? other.footprints ?? []).flatMap((set) => {
    const sort = elementSort(set.sort);
    return mayShare(one, other, sort) ? [] : (footprintsDiffer(one, other, sort) ?? []);
  });
}
