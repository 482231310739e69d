/** What holds of all elements of one sort, and its instances at those that have a name. */
import type { Budget } from "../../logic/budget.js";
import { and, atMost, equal, forall, ite, notEqual, sum } from "../../logic/builders.js";
import { sizeOf, valuesOf } from "../../logic/domains.js";
import { BOOL, INT, type Sort } from "../../logic/sorts.js";
import { newVariable, type Term } from "../../logic/terms.js";
import { ZERO } from "../../logic/values.js";
import type { Remainder } from "../guesses/inequalities.js";

type OfElement = (element: Term) => Term;

/** A size, and the count that it is the sum of. */
type Counted = readonly [Term, OfElement];

/** A remainder, with the formulas that give its constants their values. */
export interface Tally extends Remainder {
  readonly definitions: readonly Term[];
}

/** If a counted sort has no more values than this, all are named. */
const MOST_LISTED = 16n;

export class Laws {
  named = new Set<Term>();
  /** Each gives a true formula for every element. */
  readonly claims: OfElement[] = [];
  /** The formulas under which a claim says something, or a count takes one of its forms. */
  readonly conditions = new Set<Term>();
  readonly cardinalities = new Map<Term, OfElement>();
  readonly singletons: Counted[] = [];

  constructor(
    private readonly sort: Sort,
    private readonly budget: Budget,
  ) {}

  instances(): Term[] {
    return [...this.named].flatMap((element) => this.at(element));
  }

  quantified(): Term[] {
    const element = newVariable("element", this.sort);
    return this.at(element).map((claim) => forall([element], claim));
  }

  /** The sums over all elements, and those over the elements that have no name. */
  tallies(): Tally[] {
    if (this.cardinalities.size === 0) return [];

    const size = sizeOf(this.sort);
    if (typeof size === "bigint" && size <= MOST_LISTED) {
      this.named = new Set([...valuesOf(this.sort), ...this.named]);
    }

    const counted = [...this.cardinalities];
    return [this.tally([...counted, ...this.singletons], []), this.tally(counted, [...this.named])];
  }

  /** A size counts each value of the excluded elements once, and has a remainder for all others. */
  private tally(counted: readonly Counted[], excluded: readonly Term[]): Tally {
    const isNew = (element: Term, earlier: readonly Term[]): Term => {
      this.budget.check();
      return and(earlier.map((other) => notEqual(element, other)));
    };
    const areFirst = excluded.map((element, at) => isNew(element, excluded.slice(0, at)));

    const sizes = counted.map(() => newVariable("remainder", INT));
    const sums = counted.flatMap(([whole, count], position) => {
      this.budget.check();
      const parts = excluded.map((element, at) => ite(areFirst[at], count(element), ZERO));
      return [atMost(ZERO, sizes[position]), equal(whole, sum([...parts, sizes[position]]))];
    });

    const conditions = [...this.conditions].map(() => newVariable("condition", BOOL));
    const meanings = [...this.conditions].map((it, position) => equal(conditions[position], it));

    const element = newVariable("element", this.sort);
    return {
      definitions: [...sums, ...meanings],
      sizes,
      conditions,
      counts: counted.map(([, count]) => count(element)),
      facts: [isNew(element, excluded), ...meanings, ...this.at(element)],
    };
  }

  private at(element: Term): Term[] {
    return this.claims.map((claim) => {
      this.budget.check();
      return claim(element);
    });
  }
}
