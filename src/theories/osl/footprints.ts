/**
 * What a formula allocates, as pieces: single addresses and sets of locations, each in one layer.
 * A piece that is not in use is an unconstrained address or an empty set. Locations are infinitely
 * many, so disjointness can be stated of all pieces, with no regard to which are in use.
 */
import type { Budget } from "../../logic/budget.js";
import { distinct, equal, ite, not, notEqual, singleton, union } from "../../logic/builders.js";
import { groupBy } from "../../logic/containers.js";
import { BOOL, elementSort, INT, isSetSort, type Sort } from "../../logic/sorts.js";
import { nil, operation, type Term } from "../../logic/terms.js";

export interface Piece {
  /** An address, or a set of addresses. */
  readonly extent: Term;
  /** The sort of the contents. */
  readonly layer: Sort;
  readonly isUsed: Term;
}

/** No location is allocated twice in one layer, and none is nil. This is all that `wsep` asks. */
export function layersAreFunctions(pieces: readonly Piece[], budget: Budget): Term[] {
  const layers = [...groupBy(pieces, layerKey).values()];

  return layers.flatMap((members) => {
    const extents = [nil(locationSort(members[0])), ...members.map(({ extent }) => extent)];
    const addresses = extents.filter(({ sort }) => !isSetSort(sort));
    const sets = extents.filter(({ sort }) => isSetSort(sort));

    const apart = sets.flatMap((set, index) => {
      budget.check();
      return [...addresses, ...sets.slice(0, index)].map((other) => disjoint(set, other));
    });
    return [distinct(addresses), ...apart];
  });
}

/** What `sep` asks besides: its parts share no location, even in different layers. */
export function partsAreSeparate(parts: readonly (readonly Piece[])[], budget: Budget): Term[] {
  // The addresses of parts that keep to one layer all differ, which takes no pair for each two.
  const isPlain = (part: readonly Piece[]): boolean =>
    part.every(({ extent, layer }) => !isSetSort(extent.sort) && layer === part[0].layer);
  const plain = parts.filter(isPlain).flat();
  const constraints = [...groupBy(plain, ({ extent }) => extent.sort).values()]
    .filter((pieces) => pieces.some(({ layer }) => layer !== pieces[0].layer))
    .map((pieces) => distinct(pieces.map(({ extent }) => extent)));

  const earlier = [...plain];
  for (const part of parts.filter((each) => !isPlain(each))) {
    for (const piece of part) {
      budget.check();
      for (const other of earlier) {
        const mayMeet = other.layer !== piece.layer && locationSort(other) === locationSort(piece);
        if (mayMeet) constraints.push(disjoint(piece.extent, other.extent));
      }
    }
    for (const piece of part) earlier.push(piece);
  }
  return constraints;
}

/** The set of the locations of one sort that the pieces in use allocate. */
export function allocatedSet(pieces: readonly Piece[], sort: Sort): Term {
  const own = pieces.filter((piece) => locationSort(piece) === elementSort(sort));

  return union(
    sort,
    own.map(({ extent, isUsed }) => {
      return isSetSort(extent.sort) ? extent : ite(isUsed, singleton(extent), union(sort, []));
    }),
  );
}

export function cardinality(set: Term): Term {
  return operation("set.card", [set], INT);
}

/** Each is an address or a set of addresses. */
export function disjoint(one: Term, other: Term): Term {
  if (!isSetSort(one.sort))
    return isSetSort(other.sort) ? disjoint(other, one) : notEqual(one, other);
  if (!isSetSort(other.sort)) return not(operation("set.member", [other, one], BOOL));
  return equal(operation("set.inter", [one, other], one.sort), union(one.sort, []));
}

function locationSort({ extent: { sort } }: Piece): Sort {
  return isSetSort(sort) ? elementSort(sort) : sort;
}

function layerKey(piece: Piece): string {
  return `${locationSort(piece).id} ${piece.layer.id}`;
}
