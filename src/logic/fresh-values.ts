import { entryOf } from "./containers.js";
import { sizeOf, valuesOf } from "./domains.js";
import { INT, isBuiltinSort, type Sort } from "./sorts.js";
import { element, type Term } from "./terms.js";
import { subterms } from "./traversal.js";

/** No query that fits in memory names every bit-vector of this width. */
export const AMPLE_WIDTH = 28;

/** Whether the sort is infinite and its values have no parts. A heap can fill any finite sort. */
export function hasFreshValues(sort: Sort): boolean {
  return sort === INT || sort.symbol.kind === "uninterpreted";
}

/** Whether there are enough values for all the constants of a query to differ. */
export function hasAmpleValues(sort: Sort): boolean {
  return hasFreshValues(sort) || (isBuiltinSort(sort, "BitVec") && sort.indices[0] >= AMPLE_WIDTH);
}

/** Values that differ from one another and occur in none of the given terms. */
export class FreshValues {
  private readonly taken: ReadonlySet<Term>;
  private readonly supplies = new Map<Sort, Iterator<Term, never>>();

  constructor(taken: Iterable<Term>) {
    this.taken = new Set(subterms(taken));
  }

  /** Once a sort has run out of values the result is a mere token, not fit for a model. */
  next(sort: Sort): Term {
    const supply = entryOf(this.supplies, sort, () => valuesThenTokens(sort));

    for (;;) {
      const { value } = supply.next();
      if (!this.taken.has(value)) return value;
    }
  }
}

function* valuesThenTokens(sort: Sort): Generator<Term, never> {
  if (sizeOf(sort) !== "unknown") yield* valuesOf(sort);
  for (let index = 0; ; index++) yield element(sort, index);
}
