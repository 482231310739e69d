/**
 * What changes if cells have shares. A piece's `allocations` stay the locations that it has wholly in
 * some layer, so all that follows from them still does. But two pieces with a `sep` between them may
 * have a cell in common, and this file says when they do not.
 */
import { and, equal, implies, member, notEqual, or } from "../../logic/builders.js";
import { pairsOf } from "../../logic/containers.js";
import { isAtMostFraction, isLessFraction, isSameFraction } from "../../logic/fractions.js";
import { sumOfFractions, WHOLE } from "../../logic/fractions.js";
import { isPointsTo } from "../../logic/heap.js";
import { fractionOf, isScaled, unscaled } from "../../logic/shares.js";
import { elementSort, type Sort } from "../../logic/sorts.js";
import { nil, type Term } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { areOverlaid, type Leaf } from "./leaves.js";
import type { Part, Piece } from "./pieces.js";

export function areKnownDisjoint(one: Piece, other: Piece): boolean {
  return one.sharing?.disjoint.has(other) === true || other.sharing?.disjoint.has(one) === true;
}

/** No other piece can have a layer that it has wholly. Without shares, every piece is such. */
export function isExclusive({ atom, sharing }: Piece): boolean {
  return sharing === undefined || (sharing.isOwning && !isScaled(atom));
}

/**
 * Records which pieces the new ones are disjoint from. Each list of `covers` has all of their
 * locations. Under one `share` the leaves are parts of one heap, so there an owning leaf is exclusive.
 */
export function noteDisjointness(
  added: readonly Piece[],
  old: readonly Piece[],
  covers: readonly (readonly Piece[])[],
): void {
  const outside = old.filter((other) => {
    return covers.some((cover) => cover.every((one) => areKnownDisjoint(one, other)));
  });

  added.forEach((piece, position) => {
    const apart = (other: Piece): boolean => !areOverlaid(piece.places, other.places);
    const older = old.filter((other) => isExclusive(piece) || isExclusive(other));
    const siblings = added.slice(0, position).filter((other) => {
      return excludes(piece, other) || excludes(other, piece);
    });
    for (const other of [...outside, ...[...older, ...siblings].filter(apart)]) {
      piece.sharing?.disjoint.add(other);
    }
  });
}

function excludes({ sharing, scales = [] }: Piece, other: Piece): boolean {
  return sharing?.isOwning === true && scales.every((scale) => other.scales?.includes(scale));
}

/** What follows for the locations that a share holds. */
export function factsOfShare({ sharing, avoided, footprints }: Piece): Term[] {
  return (sharing?.held ?? []).flatMap(({ condition, location }) => {
    const outside = [nil(location.sort), ...avoided.filter(({ sort }) => sort === location.sort)];
    const sets = [...footprints.values()].filter(({ sort }) => elementSort(sort) === location.sort);
    return [
      ...outside.map((other) => implies(condition, notEqual(location, other))),
      ...sets.map((set) => implies(condition, member(location, set))),
    ];
  });
}

/** `isApartAt` tells if a location that one has wholly is not one of the other's. */
export function factsOfShares(
  one: Piece,
  other: Piece,
  isApartAt: (sort: Sort) => boolean,
): Term[] {
  if (!isScaled(one.atom) && !isScaled(other.atom)) return [];
  const [ours, theirs] = [one, other].map(({ allocations, sharing }) => {
    return [...allocations, ...(sharing?.held ?? [])];
  });

  return ours.flatMap(({ condition, location }) => {
    const { sort } = location;
    return theirs.flatMap((next) => {
      if (next.location.sort !== sort) return [];

      const both = and([condition, next.condition]);
      const isWhole = !isScaled(one.atom) || !isScaled(other.atom);
      if (areKnownDisjoint(one, other) || (isWhole && isApartAt(sort)) || clash(one, other)) {
        return implies(both, notEqual(location, next.location));
      }
      if (!haveOneLayer(one, other, sort)) return [];
      return implies(and([both, equal(location, next.location)]), asOneCell(one.atom, other.atom));
    });
  });
}

/** `sep` wants the same layers at a common location. In an overlay, a third piece may add some. */
function clash(one: Piece, other: Piece): boolean {
  const cells = [one, other].map(({ atom }) => unscaled(atom));
  if (one.places.length + other.places.length > 0 || !cells.every(isPointsTo)) return false;
  return cells[0].operands[1].sort !== cells[1].operands[1].sort;
}

function haveOneLayer(one: Piece, other: Piece, sort: Sort): boolean {
  const [ours, theirs] = [one, other].map(({ layers }) => layers()?.get(sort));
  return ours !== undefined && theirs !== undefined && new Set([...ours, ...theirs]).size === 1;
}

/** Two shares of one cell add up to at most 1, and agree on its value. */
function asOneCell(one: Term, other: Term): Term {
  const fit = isAtMostFraction(sumOfFractions([one, other].map(fractionOf)), WHOLE);
  const cells = [one, other].map(unscaled);
  if (!cells.every(isPointsTo)) return fit;
  return and([fit, equal(cells[0].operands[1], cells[1].operands[1])]);
}

/** Two pieces that must have no common location of these sorts, or of any if they are `undefined`. */
export interface Separation {
  readonly one: Piece;
  readonly other: Piece;
  readonly sorts: Sort[] | undefined;
  /** A condition under which that is not needed after all. */
  readonly unless?: Term;
}

/**
 * `share` distributes over `sep` in one direction only: pieces that go under one `share` must have no
 * cell in common. And two pieces that are not overlaid may still have different layers of a common
 * location, if a third piece of an overlay made up for that.
 */
export function separationsFor(
  leaves: readonly Leaf[],
  groups: readonly (readonly Part[])[],
  hasOverlaidLayers: boolean,
): Separation[] {
  const taken = groups.flatMap((group, at) => {
    const pieces = group.flatMap((part) => part.pieces);
    return pieces.map((piece) => ({ piece, leaf: leaves[at] }));
  });

  return [...pairsOf(taken)].flatMap(([{ piece: one, leaf }, { piece: other, leaf: next }]) => {
    if (leaf === next || areKnownDisjoint(one, other)) return [];
    const separations: Separation[] = [];

    const scales = leaf.scales?.filter((scale) => next.scales?.includes(scale)) ?? [];
    if (scales.length > 0) {
      const areWhole = and(scales.map(({ fraction }) => isSameFraction(fraction, WHOLE)));
      const unless = or([areWhole, areTooLargeToMeet(one, other)]);
      separations.push({ one, other, sorts: sortsWhere(one, other, haveCommonLayer), unless });
    }

    const isInOverlay = one.places.length + other.places.length > 0;
    if (hasOverlaidLayers && isInOverlay && !areOverlaid(leaf.places, next.places)) {
      separations.push({ one, other, sorts: sortsWhere(one, other, haveTwoLayers) });
    }
    return separations.filter(({ unless }) => unless !== TRUE);
  });
}

/** At a common location, two owning pieces with one layer there would hold both fractions of one cell. */
function areTooLargeToMeet(one: Piece, other: Piece): Term {
  const areOwning = one.sharing?.isOwning === true && other.sharing?.isOwning === true;
  if (!areOwning || sortsWhere(one, other, haveTwoLayers)?.length !== 0) return FALSE;

  return isLessFraction(WHOLE, sumOfFractions([fractionOf(one.atom), fractionOf(other.atom)]));
}

type LayerTest = (ours: ReadonlySet<Sort>, theirs: ReadonlySet<Sort>) => boolean;

const haveCommonLayer: LayerTest = (ours, theirs) => [...ours].some((one) => theirs.has(one));
export const haveTwoLayers: LayerTest = (ours, theirs) => new Set([...ours, ...theirs]).size > 1;

/** The sorts of location at which the layers of two pieces may pass a test. `undefined` is any. */
export function sortsWhere(one: Piece, other: Piece, test: LayerTest): Sort[] | undefined {
  const [ours, theirs] = [one.layers(), other.layers()];
  const known = ours ?? theirs;
  if (ours === undefined || theirs === undefined) return known && [...known.keys()];

  return [...ours].flatMap(([sort, layers]) => {
    const others = theirs.get(sort);
    return others !== undefined && test(layers, others) ? sort : [];
  });
}
