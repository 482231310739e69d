/** What holds of all elements of one sort, and its instances at those that have a name. */
import type { Budget } from "../../logic/budget.js";
import { and, atMost, equal, forall, ite, notEqual, sum } from "../../logic/builders.js";
import { sizeOf, valuesOf } from "../../logic/domains.js";
import { BOOL, INT, type Sort } from "../../logic/sorts.js";
import { newVariable, type Term } from "../../logic/terms.js";
import { ZERO } from "../../logic/values.js";
import type { Remainder } from "../guesses/inequalities.js";

type OfElement = (element: Term) => Term;

/** If a counted sort has no more values than this, all are named. */
const MOST_LISTED = 16n;

export class Laws {
  named = new Set<Term>();
  /** Each gives a true formula for every element. */
  readonly claims: OfElement[] = [];
  /** The formulas under which a claim says something, or a count takes one of its forms. */
  readonly conditions = new Set<Term>();
  /** Each cardinality, with the count that it is the sum of. */
  readonly cardinalities = new Map<Term, OfElement>();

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

  /** A cardinality counts each named value once, and has a remainder for all other values. */
  countNamed(): { facts: Term[]; remainder: Remainder } {
    const size = sizeOf(this.sort);
    if (typeof size === "bigint" && size <= MOST_LISTED) {
      this.named = new Set([...valuesOf(this.sort), ...this.named]);
    }

    const named = [...this.named];
    const isNew = (element: Term, earlier: readonly Term[]): Term => {
      this.budget.check();
      return and(earlier.map((other) => notEqual(element, other)));
    };
    const areFirst = named.map((element, position) => isNew(element, named.slice(0, position)));

    const sizes = [...this.cardinalities].map(() => newVariable("remainder", INT));
    const facts = [...this.cardinalities].flatMap(([cardinality, count], position) => {
      this.budget.check();
      const parts = named.map((element, at) => ite(areFirst[at], count(element), ZERO));
      return [atMost(ZERO, sizes[position]), equal(cardinality, sum([...parts, sizes[position]]))];
    });

    const conditions = [...this.conditions].map(() => newVariable("condition", BOOL));
    const meanings = [...this.conditions].map((it, position) => equal(conditions[position], it));

    const element = newVariable("unnamed", this.sort);
    const remainder = {
      sizes,
      conditions,
      counts: [...this.cardinalities.values()].map((count) => count(element)),
      facts: [isNew(element, named), ...meanings, ...this.at(element)],
    };
    return { facts: [...facts, ...meanings], remainder };
  }

  private at(element: Term): Term[] {
    return this.claims.map((claim) => {
      this.budget.check();
      return claim(element);
    });
  }
}
