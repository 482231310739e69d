import type { Term } from "./nodes.js";

/**
 * A `WeakMap` from terms, at a fraction of the cost: each term holds its own entries. They last as
 * long as the term does, so this is only for a cache that lasts as long as the program.
 */
export class TermCache<Value> {
  get(term: Term): Value | undefined {
    for (let note = term.notes; note !== undefined; note = note.next) {
      if (note.cache === this) return note.value as Value;
    }
    return undefined;
  }

  set(term: Term, value: Value): void {
    let note = term.notes;
    while (note !== undefined && note.cache !== this) note = note.next;

    if (note === undefined) term.notes = { cache: this, value, next: term.notes };
    else note.value = value;
  }
}
