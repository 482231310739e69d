/** What is known about predicates: their rules, and whatever a procedure has worked out from them. */
import type { Budget } from "../logic/budget.js";
import { entryOf } from "../logic/containers.js";
import type { Predicate } from "../logic/heap.js";
import type { Addresses } from "./addresses.js";

/** What reasoning about a heap needs besides the heap. A plugin's `Context` is one. */
export interface Scope {
  readonly definitions: Definitions;
  readonly addresses: Addresses;
  readonly budget: Budget;
}

/** Names one kind of knowledge about predicates, such as their invariants. */
export class Topic<Entry> {
  /** Never set. It ties the topic to the type of its entries. */
  declare readonly entry?: Entry;
}

/**
 * The owner of every cache about predicates. A session has one. Entries are held by the predicate's
 * symbol, so they go when its definition is popped, or when a candidate is dropped.
 */
export class Definitions {
  private readonly tables = new Map<Topic<unknown>, WeakMap<Predicate, unknown>>();

  table<Entry>(topic: Topic<Entry>): WeakMap<Predicate, Entry> {
    return entryOf(this.tables, topic, () => new WeakMap()) as WeakMap<Predicate, Entry>;
  }
}

/** Makes a function that is computed once for each predicate, and kept in the `Definitions`. */
export function perPredicate<Entry, Given extends Pick<Scope, "definitions"> = Scope>(
  compute: (predicate: Predicate, scope: Given) => Entry,
): (predicate: Predicate, scope: Given) => Entry {
  const topic = new Topic<Entry>();

  return (predicate, scope) => {
    const known = scope.definitions.table(topic);
    const entry = known.get(predicate);
    if (entry !== undefined || known.has(predicate)) return entry as Entry;

    known.set(predicate, compute(predicate, scope));
    return known.get(predicate) as Entry;
  };
}
