/** What the standard library lacks for maps and arrays. */

/** A `Map` or a `WeakMap`. */
interface Table<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** The entry of a map, made when it is first asked for. */
export function entryOf<Key, Value>(
  map: Table<Key, Value>,
  key: Key,
  create: () => NoInfer<Value>,
): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create()));
  return value;
}

/** `items.flatMap(partsOf)` for hot code. V8 gives `flatMap` no fast path, and takes five times as long. */
export function concatMap<Item, Part>(
  items: readonly Item[],
  partsOf: (item: Item) => readonly Part[],
): Part[] {
  const gathered: Part[] = [];

  for (let index = 0; index < items.length; index++) {
    const parts = partsOf(items[index]);
    for (let position = 0; position < parts.length; position++) gathered.push(parts[position]);
  }
  return gathered;
}

/** Up to here a search through the list costs less than to make a `Set`. */
const MOST_SEARCHED = 12;

/** Each item once, in the order of first occurrence. */
export function withoutRepeats<Item>(items: Iterable<Item>): Item[] {
  if (!Array.isArray(items) || items.length > MOST_SEARCHED) return [...new Set(items)];
  return (items as Item[]).filter((item, index) => items.indexOf(item) === index);
}

export function groupBy<Item, Key>(
  items: Iterable<Item>,
  keyOf: (item: Item) => Key,
): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) entryOf(groups, keyOf(item), () => []).push(item);
  return groups;
}

/** Each two of the items, the earlier one first. */
export function* pairsOf<Item>(items: readonly Item[]): Generator<[Item, Item]> {
  for (let second = 1; second < items.length; second++) {
    for (let first = 0; first < second; first++) yield [items[first], items[second]];
  }
}

/** One item from each list, in every way, unless there are more ways than the limit. */
export function tuplesOf<Item>(
  lists: readonly (readonly Item[])[],
  limit: number,
): Item[][] | undefined {
  if (lists.some(({ length }) => length === 0)) return [];
  if (lists.reduce((count, { length }) => count * length, 1) > limit) return undefined;

  let tuples: Item[][] = [[]];
  for (const list of lists)
    tuples = tuples.flatMap((tuple) => list.map((item) => [...tuple, item]));
  return tuples;
}
