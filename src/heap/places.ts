/** Where an atom stands among the `sep`, `wsep` and `index` of its formula. */
import type { Budget } from "../logic/budget.js";
import { EMP, sep } from "../logic/builders.js";
import { callsItself } from "../logic/call-graph.js";
import { type Heap, isPredicateCall, type PointsTo, type PredicateCall } from "../logic/heap.js";
import { isOperation, type Term } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { isRefusal, outsideFragment, type Unknown } from "../logic/verdict.js";
import { kindOf, leavesOf } from "./atoms.js";
import { eliminateExistentials } from "./existentials.js";
import { separate } from "./heap.js";
import { readHeaps } from "./reader.js";

export interface Place {
  readonly connective: "sep" | "wsep";
  readonly parent?: Place;
  readonly depth: number;
}

/** The set holds the locations of its sort that the atoms within the place allocate. */
export interface Index {
  readonly set: Term;
  readonly place: Place;
}

export const TOP: Place = { connective: "sep", depth: 0 };

export function newPlace(parent: Place, connective: Place["connective"]): Place {
  return { connective, parent, depth: parent.depth + 1 };
}

/** Both connectives are associative, so a nested use of the same one needs no place of its own. */
export function placeUnder(parent: Place, connective: Place["connective"]): Place {
  return parent.connective === connective ? parent : newPlace(parent, connective);
}

/** Whether two different atoms at these places are joined by `sep`, and so share no location. */
export function areSeparate(one: Place, other: Place): boolean {
  while (one !== other) {
    if (one.depth < other.depth) [one, other] = [other, one];
    one = one.parent as Place;
  }
  return one.connective === "sep";
}

/** The place itself and those around it. */
function enclosingPlaces(place: Place): Place[] {
  const places = [place];
  for (const { parent } of places) if (parent !== undefined) places.push(parent);
  return places;
}

export function isOverlaid(place: Place): boolean {
  return enclosingPlaces(place).some(({ connective }) => connective === "wsep");
}

/** For each index, the items whose place is within it. */
export function itemsByIndex<Item>(
  indexes: readonly Index[],
  placed: Iterable<readonly [Item, Place]>,
): [Index, Item[]][] {
  const items = new Map(indexes.map(({ place }): [Place, Item[]] => [place, []]));

  for (const [item, place] of indexes.length === 0 ? [] : placed) {
    for (const outer of enclosingPlaces(place)) items.get(outer)?.push(item);
  }
  return indexes.map((index) => [index, items.get(index.place) ?? []]);
}

export interface Placed<Atom extends Term> {
  readonly atom: Atom;
  readonly place: Place;
}

/** A view of a heap with its overlays flattened, in which each atom has its place instead. */
export interface PlacedHeap extends Omit<Heap, "atoms"> {
  readonly cells: readonly Placed<PointsTo>[];
  readonly calls: readonly Placed<PredicateCall>[];
  /** Where `true` stands. */
  readonly openPlaces: readonly Place[];
  readonly indexes: readonly Index[];
}

const TOO_MANY = outsideFragment("the formula is too large as a disjunction of overlaid heaps");

/**
 * Predicates that are not recursive are unfolded. Existentials that an equality defines are
 * eliminated, but for those that an index mentions.
 */
export function placeHeaps(
  heaps: readonly Heap[],
  most: number,
  budget: Budget,
): PlacedHeap[] | Unknown {
  const placed: PlacedHeap[] = [];

  for (const heap of heaps) {
    const cases = inlined(heap, budget);
    if (isRefusal(cases)) return cases;
    if (placed.length + cases.length > most) return TOO_MANY;

    for (const one of cases) {
      const view = placeSimplified(one, budget);
      if (isRefusal(view)) return view;
      placed.push(view);
    }
  }
  return placed;
}

function inlined(heap: Heap, budget: Budget): Heap[] | Unknown {
  const isInlined = ({ symbol }: PredicateCall): boolean => !callsItself(symbol);
  if (!leavesOf(heap.atoms).filter(isPredicateCall).some(isInlined)) return [heap];

  const cases = readHeaps(sep(heap.atoms), budget, { isInlined });
  return isRefusal(cases) ? cases : cases.map((one) => separate([{ ...heap, atoms: [] }, one]));
}

function placeSimplified(heap: Heap, budget: Budget): PlacedHeap | Unknown {
  const view = placeAtoms(heap, budget);
  if (isRefusal(view)) return view;

  const indexed = freeVariables(view.indexes.map(({ set }) => set));
  const kept = heap.existentials.filter((variable) => indexed.has(variable));
  const existentials = heap.existentials.filter((variable) => !indexed.has(variable));
  const simple = eliminateExistentials({ ...heap, existentials }, budget);
  return placeAtoms({ ...simple, existentials: [...simple.existentials, ...kept] }, budget);
}

function placeAtoms({ existentials, pure, atoms }: Heap, budget: Budget): PlacedHeap | Unknown {
  const cells: Placed<PointsTo>[] = [];
  const calls: Placed<PredicateCall>[] = [];
  const openPlaces: Place[] = [];
  const indexes: Index[] = [];
  const pending: Placed<Term>[] = [];
  const enter = (parts: readonly Term[], place: Place): void => {
    for (const atom of parts.toReversed()) if (atom !== EMP) pending.push({ atom, place });
  };
  enter(atoms, TOP);

  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    budget.tick();
    const { atom, place } = next;
    if (isOperation(atom, "sep") || isOperation(atom, "wsep")) {
      enter(atom.operands, placeUnder(place, atom.operator));
      continue;
    }

    switch (kindOf(atom)) {
      case "cell":
        cells.push(next as Placed<PointsTo>);
        break;
      case "call":
        calls.push(next as Placed<PredicateCall>);
        break;
      case "any":
        openPlaces.push(place);
        break;
      case "overlay":
        indexes.push({ set: atom.operands[0], place: newPlace(place, "sep") });
        enter(atom.operands.slice(1), indexes[indexes.length - 1].place);
        break;
      case "share":
      case "block":
      case "iteration":
      case "abstract":
      case "wand":
      case "opaque":
        return outsideFragment("a side is not an overlaid heap");
    }
  }
  return { existentials, pure, cells, calls, openPlaces, indexes };
}
