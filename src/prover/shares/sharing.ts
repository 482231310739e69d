/**
 * Separation in a heap with shares. The `allocations` of a part are what it has wholly, and so mean
 * what they do in any heap. Two other parts may have a cell in common, unless they are known not to.
 *
 * Shares of the empty heap can add up to more than 1, so p + q ≤ 1 follows only where the heap has a
 * cell. `sep` wants the same layers at a common location, which is not proved of shares of an overlay.
 */
import type { Allocation } from "../../evidence/proof/proof.js";
import { perPredicate, type Scope } from "../../heap/definitions.js";
import { type Layout, layersOf, mayOverlap, type Places } from "../../heap/overlays.js";
import { and, equal, implies, notEqual } from "../../logic/builders.js";
import { pairsOf } from "../../logic/containers.js";
import { isAtMostFraction, isLessFraction, sumOfFractions, WHOLE } from "../../logic/fractions.js";
import { isPointsTo, type Heap, type PredicateCall } from "../../logic/heap.js";
import type { Layer } from "../../logic/model.js";
import { fractionOf, hasShares, isScaled, unscaled } from "../../logic/shares.js";
import type { Sort } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { FALSE } from "../../logic/values.js";
import { kindOf, leavesOf } from "../../heap/atoms.js";
import { readHeaps } from "../../heap/reader.js";
import { systemOf } from "../../heap/rules.js";
import { isIteration, openIteration } from "../../logic/blocks.js";
import { isRefusal } from "../../logic/verdict.js";

/** It stays the same object while the atom of its part is rewritten. */
export interface Sharing {
  /** What the part is a share of has each of its locations wholly in some layer. */
  readonly isOwning: boolean;
  readonly layers?: readonly Layer[];
  /** The older parts with which it has no location in common. */
  readonly disjoint: ReadonlySet<Sharing | undefined>;
}

/** What this file needs of a part of a goal. */
interface Shared {
  readonly atom: Term;
  readonly places?: Places;
  readonly sharing?: Sharing;
}

interface Holding extends Shared {
  readonly allocations: readonly Allocation[];
  readonly held?: readonly Allocation[];
}

export function areKnownDisjoint({ sharing: ours }: Shared, { sharing: theirs }: Shared): boolean {
  return ours?.disjoint.has(theirs) === true || theirs?.disjoint.has(ours) === true;
}

/** No other part can have a layer that it has wholly. Without shares, every part is such. */
export function isExclusive({ atom, sharing }: Shared): boolean {
  return sharing === undefined || (sharing.isOwning && !isScaled(atom));
}

/** Each heap of the atom has each of its locations wholly in some layer. */
function isOwning(atom: Term, scope: Scope): boolean {
  if (kindOf(atom) !== "call") return isOwningLeaf(atom, scope);
  return isOwningPredicate((atom as PredicateCall).symbol, scope);
}

const isOwningPredicate = perPredicate((predicate, scope): boolean => {
  const system = systemOf([predicate], scope);
  if (isRefusal(system)) return false;

  const leaves = [...system.members.values()].flatMap(({ rules }) => rules.flatMap(unownedLeaves));
  return leaves.every((leaf) => kindOf(leaf) === "call" || isOwningLeaf(leaf, scope, false));
});

/** A range in a definition may lead back to it, so the calls in such a range are not followed. */
function isOwningLeaf(leaf: Term, scope: Scope, followsCalls = true): boolean {
  if (!isIteration(leaf)) return kindOf(leaf) === "cell" || kindOf(leaf) === "block";

  const cases = readHeaps(openIteration(leaf).body, scope.budget);
  if (isRefusal(cases)) return false;
  return cases.flatMap(unownedLeaves).every((member) => {
    return followsCalls ? isOwning(member, scope) : isOwningLeaf(member, scope, false);
  });
}

/** All but the cells at whose address the heap has a whole cell. */
function unownedLeaves({ atoms }: Heap): Term[] {
  const leaves = leavesOf(atoms);
  const owned = leaves.filter((leaf) => kindOf(leaf) === "cell").map(({ operands }) => operands[0]);
  return leaves.filter(
    (leaf) => !isPointsTo(unscaled(leaf)) || !owned.includes(unscaled(leaf).operands[0]),
  );
}

/** One for each new leaf, or none if the heap has no shares. Each of `covers` has all of their locations. */
export function sharingsOf(
  leaves: Layout["leaves"],
  scope: Scope,
  others: Iterable<Shared> = [],
  covers: readonly (readonly Shared[])[] = [],
): Sharing[] {
  if (!hasShares(scope.addresses.layers)) return [];

  const old = [...others];
  const outside = old.filter((other) => {
    return covers.some((cover) => cover.every((one) => areKnownDisjoint(one, other)));
  });

  const added: (Layout["leaves"][number] & { sharing: Sharing })[] = [];
  for (const leaf of leaves) {
    const whole = unscaled(leaf.atom);
    const disjoint = new Set(outside.map(({ sharing }) => sharing));
    const sharing = { isOwning: isOwning(whole, scope), layers: layersOf(whole, scope), disjoint };
    const own = { ...leaf, sharing };

    const older = old.filter((other) => isExclusive(own) || isExclusive(other));
    const siblings = added.filter((other) => excludes(own, other) || excludes(other, own));
    for (const other of [...older, ...siblings]) {
      scope.budget.tick();
      if (!mayOverlap(leaf.places, other.places)) disjoint.add(other.sharing);
    }
    added.push(own);
  }
  return added.map(({ sharing }) => sharing);
}

type Sibling = Pick<Layout["leaves"][number], "scales"> & { sharing: Sharing };

/** Under one `share` the leaves are parts of one heap, so there an owning leaf is exclusive. */
function excludes({ sharing, scales = [] }: Sibling, other: Sibling): boolean {
  return sharing.isOwning && scales.every((scale) => other.scales?.includes(scale));
}

/** The locations of which it has all, or a share. */
export function heldBy({ allocations, held = [] }: Holding): readonly Allocation[] {
  return [...allocations, ...held];
}

/** Where two parts hold one location, their shares fit in a cell and agree. Some parts never do. */
export function shareFacts<Part extends Holding>(
  parts: readonly Part[],
  mayShare: (one: Part, other: Part, sort: Sort) => boolean,
): Term[] {
  const facts: Term[] = [];

  for (const [one, other] of pairsOf(parts)) {
    const shares = [one, other].filter(({ atom }) => isScaled(atom)).length;

    for (const { condition, location } of shares > 0 ? heldBy(one) : []) {
      const { sort } = location;
      const areApart = shares === 1 ? !mayShare(one, other, sort) : clash(one, other);

      for (const next of heldBy(other).filter((held) => held.location.sort === sort)) {
        const both = and([condition, next.condition]);
        if (areApart || areKnownDisjoint(one, other)) {
          facts.push(implies(both, notEqual(location, next.location)));
        } else if (layersAt(sort, one, other)?.all === 1) {
          const meet = and([both, equal(location, next.location)]);
          facts.push(implies(meet, asOneCell(one.atom, other.atom)));
        }
      }
    }
  }
  return facts;
}

/** How many layers of a sort the two may have between them, and how many of those both may. */
export function layersAt(
  sort: Sort,
  ...parts: [Shared, Shared]
): { all: number; common: number; areBothThere: boolean } | undefined {
  const [ours, theirs] = parts.map(({ sharing }) => {
    const cells = sharing?.layers?.filter(({ location }) => location === sort);
    return cells && new Set(cells.map(({ cell }) => cell));
  });
  if (ours === undefined || theirs === undefined) return undefined;

  const all = new Set([...ours, ...theirs]).size;
  const areBothThere = ours.size > 0 && theirs.size > 0;
  return { all, common: ours.size + theirs.size - all, areBothThere };
}

/** At a common location, two owning parts with one layer there would hold both fractions of one cell. */
export function areTooLargeToMeet(one: Shared, other: Shared): Term {
  const haveOneLayer = one.sharing?.layers?.every(({ location }) => {
    const layers = layersAt(location, one, other);
    return layers !== undefined && (layers.all === 1 || !layers.areBothThere);
  });
  if (!haveOneLayer || !one.sharing?.isOwning || !other.sharing?.isOwning) return FALSE;

  return isLessFraction(WHOLE, sumOfFractions([fractionOf(one.atom), fractionOf(other.atom)]));
}

/** `sep` wants the same layers at a common location. */
function clash(one: Shared, other: Shared): boolean {
  const cells = [one, other].map(({ atom }) => unscaled(atom));
  if (one.places || other.places || !cells.every(isPointsTo)) return false;
  return cells[0].operands[1].sort !== cells[1].operands[1].sort;
}

function asOneCell(one: Term, other: Term): Term {
  const fit = isAtMostFraction(sumOfFractions([one, other].map(fractionOf)), WHOLE);
  const cells = [one, other].map(unscaled);
  const values = cells.every(isPointsTo) ? [equal(cells[0].operands[1], cells[1].operands[1])] : [];
  return and([fit, ...values]);
}
