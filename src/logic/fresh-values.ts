import { INT, type Sort } from "./sorts.js";
import { element, type Term } from "./terms.js";
import { subterms } from "./traversal.js";
import { integer } from "./values.js";

/** Whether `FreshValues` can make any number of values of this sort. */
export function hasFreshValues(sort: Sort): boolean {
  return sort === INT || sort.symbol.kind === "uninterpreted";
}

/** Values that differ from one another and occur in none of the given terms. */
export class FreshValues {
  private readonly taken: ReadonlySet<Term>;
  private readonly counters = new Map<Sort, number>();

  constructor(taken: Iterable<Term>) {
    this.taken = new Set(subterms(taken));
  }

  /** For a sort without `hasFreshValues` the result is a mere token, not fit for a model. */
  next(sort: Sort): Term {
    for (let index = this.counters.get(sort) ?? 0; ; index++) {
      const value = sort === INT ? integer(index) : element(sort, index);
      if (this.taken.has(value)) continue;

      this.counters.set(sort, index + 1);
      return value;
    }
  }
}
