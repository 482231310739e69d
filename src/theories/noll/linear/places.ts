/** Where an atom stands among the `sep`, `wsep` and `index` of its formula. */
import type { Term } from "../../../logic/terms.js";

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
