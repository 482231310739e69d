/** What flat collection terms say about one element, as plain terms. */
import type { Budget } from "../../logic/budget.js";
import {
  and,
  atMost,
  difference,
  equal,
  implies,
  ite,
  lessThan,
  not,
  or,
  sum,
} from "../../logic/builders.js";
import { BOOL, INT, isSetSort, type Sort } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { FALSE, ONE, ZERO } from "../../logic/values.js";
import { copiesIn, isLeaf, multiplicityOf, combinatorOf } from "./vocabulary.js";

/** If the guard holds, the left is included in the right, or equal to it. */
export interface Law {
  readonly guard: Term;
  readonly left: Term;
  readonly right: Term;
  readonly isEquality: boolean;
}

export function sidesOf(laws: readonly Law[]): Term[] {
  return laws.flatMap(({ left, right }) => [left, right]);
}

export interface Subject {
  /** The element's membership in a set variable or a ray, or its count in a bag variable. */
  read(leaf: Term): Term;
  /** Whether the element is this one. */
  is(element: Term): Term;
  /** The copies if the formula holds, and else 0. By default that is an `ite`. */
  countIf?(formula: Term, copies: Term): Term;
}

export function readingSort(collection: Sort): Sort {
  return isSetSort(collection) ? BOOL : INT;
}

export class Probe {
  private readonly counts = new Map<Term, Term>();
  private readonly memberships = new Map<Term, Term>();

  constructor(
    private readonly subject: Subject,
    private readonly budget: Budget,
  ) {}

  count(collection: Term): Term {
    if (isSetSort(collection.sort)) return ite(this.member(collection), ONE, ZERO);

    return foldTerm<Term>(collection, countUnder, this.counts, (node) => {
      this.budget.tick();
      return isLeaf(node) ? this.countInLeaf(node) : undefined;
    });
  }

  /** Stays propositional wherever the operators allow, which backends find far easier. */
  member(collection: Term): Term {
    return foldTerm<Term>(collection, memberUnder, this.memberships, (node) => {
      this.budget.tick();
      if (isLeaf(node)) return this.memberOfLeaf(node);
      if (combinatorOf(node) !== "subtract") return undefined;
      return lessThan(this.count(node.operands[1]), this.count(node.operands[0]));
    });
  }

  obeys({ guard, left, right, isEquality }: Law): Term {
    this.budget.tick();
    return implies(guard, this.compare(left, right, isEquality));
  }

  private compare(left: Term, right: Term, isEquality: boolean): Term {
    if (isSetSort(left.sort) || combinatorOf(left) === "empty" || combinatorOf(right) === "empty") {
      return (isEquality ? equal : implies)(this.member(left), this.member(right));
    }
    return (isEquality ? equal : atMost)(this.count(left), this.count(right));
  }

  private countInLeaf(leaf: Term): Term {
    if (combinatorOf(leaf) === "empty") return ZERO;
    if (combinatorOf(leaf) === "singleton") {
      const [isIt, copies] = [this.subject.is(leaf.operands[0]), copiesIn(leaf)];
      return this.subject.countIf?.(isIt, copies) ?? ite(isIt, copies, ZERO);
    }

    const reading = this.subject.read(leaf);
    return reading.sort === BOOL ? ite(reading, ONE, ZERO) : reading;
  }

  private memberOfLeaf(leaf: Term): Term {
    if (combinatorOf(leaf) === "empty") return FALSE;
    if (combinatorOf(leaf) === "singleton") {
      return and([this.subject.is(leaf.operands[0]), lessThan(ZERO, multiplicityOf(leaf))]);
    }

    const reading = this.subject.read(leaf);
    return reading.sort === BOOL ? reading : lessThan(ZERO, reading);
  }
}

function countUnder(node: Term, counts: Term[]): Term {
  const [left, right] = counts;

  switch (combinatorOf(node)) {
    case "sum":
      return sum(counts);
    case "maximum":
      return counts.reduce((most, next) => ite(atMost(most, next), next, most));
    case "minimum":
      return counts.reduce((least, next) => ite(atMost(least, next), least, next));
    case "subtract":
      return ite(atMost(left, right), ZERO, difference(left, right));
    case "remove":
      return ite(lessThan(ZERO, right), ZERO, left);
    default:
      return ite(lessThan(ZERO, left), ONE, ZERO);
  }
}

function memberUnder(node: Term, memberships: Term[]): Term {
  switch (combinatorOf(node)) {
    case "minimum":
      return and(memberships);
    case "remove":
      return and([memberships[0], not(memberships[1])]);
    default:
      return or(memberships);
  }
}
