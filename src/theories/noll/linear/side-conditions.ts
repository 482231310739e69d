/**
 * What a homomorphism needs besides its reasons: the guards of the right segments, that what the
 * right side joins by `sep` shares no location, its indexes, and its pure part. These speak of the
 * regions of the left side, so they are not read off the stack but handed to the solver.
 */
import { contentOf } from "../../../heap/atoms.js";
import { areSeparate, itemsByIndex, type Place } from "../../../heap/places.js";
import { and, equal, member, not, notEqual, or, union } from "../../../logic/builders.js";
import { entryOf } from "../../../logic/containers.js";
import type { Sort } from "../../../logic/sorts.js";
import { substitute } from "../../../logic/substitution.js";
import { operation, type Term, type Variable } from "../../../logic/terms.js";
import { FALSE, TRUE } from "../../../logic/values.js";
import { type Atom, type Edge, emptinessOf } from "./atoms.js";
import type { Homomorphism, MatchingTask, Walk } from "./homomorphism.js";
import { mayOverlap, readIndexes, regionsOf } from "./regions.js";

export interface SideCondition {
  readonly formula: Term;
  /** The right atom whose guards these are, or the part of the right side that asks for it. */
  readonly origin: Atom | "separation" | "pure";
}

export function sideConditions(matching: Homomorphism, task: MatchingTask): SideCondition[] {
  const guards = matching.images.map(({ subject, walks }) => {
    return { origin: subject, formula: and(walks.map((walk) => guardsOf(walk, task))) };
  });

  const conditions: SideCondition[] = [
    ...guards,
    { origin: "separation", formula: separation(matching.places, task) },
    { origin: "pure", formula: purePart(matching, task) },
  ];
  return conditions.filter(({ formula }) => formula !== TRUE);
}

/**
 * The guard x ≠ t holds at every step if t is off the spine. The guard p ≠ last can fail at the first
 * step only: at a later one p is on the spine, and is not its last location.
 */
function guardsOf({ segment, path }: Walk, task: MatchingTask): Term {
  const { left, budget } = task;
  const { definition, target, avoided, back } = segment;
  const staysOff = (location: Term): boolean => {
    return (
      path.length === 0 ||
      left.staysOff(location, path, contentOf(definition.cells[0]).sort, budget)
    );
  };

  const isTargetFree = back === undefined && mayStopEarly(task);
  const guards = avoided
    .filter((location) => !(isTargetFree && location === target) && !staysOff(location))
    .flatMap((location) => path.map((edge) => offSpine(location, edge, task)));

  if (back?.isGuarded && !staysOff(back.before)) {
    guards.push(or([notEqual(back.before, back.last), and(path.map(emptinessOf))]));
  }
  return and(guards);
}

/**
 * A walk that passes its target contains a segment that ends there. The steps after it may go to the
 * right side's junk, if no index counts them, and no other atom shares their locations or the junk
 * is free to share.
 */
function mayStopEarly({ left, right }: MatchingTask): boolean {
  const junk = right.atoms.at(-1);
  if (junk?.kind !== "junk" || right.indexes.length > 0) return false;

  const isApart = (atom: Atom): boolean => atom !== junk && areSeparate(atom.place, junk.place);
  return !left.isOverlaid || !right.atoms.some(isApart);
}

function offSpine(location: Term, edge: Edge, { left }: MatchingTask): Term {
  const avoided = edge.kind === "segment" ? edge.avoided : [];
  if (avoided.some((other) => left.facts.areEqual(other, location))) return TRUE;
  return not(member(location, regionsOf(edge)[0].set));
}

/** Left atoms that stand under a `sep` on the right must not overlap. Each is used only once. */
function separation(places: ReadonlyMap<Atom, Place>, { left, budget }: MatchingTask): Term {
  if (!left.isOverlaid) return TRUE;

  const overlaps = new Map<Sort, Term[]>();
  const placed = [...places].map(([atom, place]) => ({ atom, place, regions: regionsOf(atom) }));

  for (const [position, one] of placed.entries()) {
    budget.check();
    for (const other of placed.slice(0, position)) {
      if (areSeparate(one.atom.place, other.atom.place)) continue;
      if (!areSeparate(one.place, other.place)) continue;
      if (one.atom.kind === "junk" || other.atom.kind === "junk") return FALSE;

      for (const region of one.regions) {
        const { sort } = region.set;
        const sets = entryOf(overlaps, sort, () => []);
        for (const { set } of other.regions.filter((conflicting) =>
          mayOverlap(region, conflicting),
        )) {
          sets.push(operation("set.inter", [region.set, set], sort));
        }
      }
    }
  }
  return and([...overlaps].map(([sort, sets]) => equal(union(sort, sets), union(sort, []))));
}

/** An existential set takes its value from its index. */
function purePart({ places, bindings }: Homomorphism, { right }: MatchingTask): Term {
  const existentials = new Set(right.existentials);
  const isOpen = (set: Variable): boolean => existentials.has(set) && !bindings.has(set);
  const { definitions, equations } = readIndexes(itemsByIndex(right.indexes, places), isOpen);
  return substitute(and([right.pure, ...equations]), new Map([...bindings, ...definitions]));
}
