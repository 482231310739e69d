/**
 * Patterns as claims about single cells: "some cell passes this test" or "every cell does". A
 * Boolean combination of patterns becomes a heap-free formula in which each claim is a Boolean
 * constant that occurs only positively. So nobody has to show that a claim is false.
 */
import { addressOf, contentOf, isPure } from "../../heap/atoms.js";
import { separationFacts } from "../../heap/cells.js";
import { eliminateExistentials } from "../../heap/existentials.js";
import { cellsOf, instantiateHeap, isExact } from "../../heap/heap.js";
import { negationNormalForm } from "../../heap/negation-normal-form.js";
import { readSymbolicHeaps } from "../../heap/reader.js";
import type { Budget } from "../../logic/budget.js";
import { and, exists, not, notEqual, or } from "../../logic/builders.js";
import { innermostFields } from "../../logic/datatypes.js";
import type { Heap, PointsTo } from "../../logic/heap.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import { BOOL } from "../../logic/sorts.js";
import { openBinder } from "../../logic/substitution.js";
import {
  isExistential,
  isOperation,
  newVariable,
  type Term,
  type Variable,
} from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { GiveUp, isRefusal, outsideFragment } from "../../logic/verdict.js";
import { matchTerms } from "./matching.js";

export interface Claim {
  readonly constant: Variable;
  readonly isUniversal: boolean;
  readonly test: (cell: PointsTo) => Term;
  /** What the test is made of, besides the cell. */
  readonly terms: readonly Term[];
}

export interface Patterns {
  readonly formula: Term;
  readonly claims: readonly Claim[];
}

/** A set of claims is the bits of a number. */
const MOST_CLAIMS = 30;

/** Precondition: the formula calls no predicate. Gives up on one that is not made of patterns. */
export function readPatterns(formula: Term, budget: Budget): Patterns {
  const reader = new PatternReader(budget);
  const pure = unwind(reader.read(negationNormalForm(formula, isPure, budget)));
  return { formula: and([pure, ...reader.definitions]), claims: [...reader.claims.values()] };
}

class PatternReader {
  /** By a description of their test, so that equal claims are made once. */
  readonly claims = new Map<string, Claim>();
  /** What fixes the constants that stand for the existentials of negated patterns. */
  readonly definitions: Term[] = [];
  private readonly known = new Map<Term, Term>();

  constructor(private readonly budget: Budget) {}

  *read(formula: Term): Recursion<Term> {
    this.budget.check();
    const result = this.known.get(formula) ?? (yield* descend(this.translate(formula)));
    this.known.set(formula, result);
    return result;
  }

  private *translate(formula: Term): Recursion<Term> {
    if (isPure(formula)) return formula;

    if (isOperation(formula, "and") || isOperation(formula, "or")) {
      const parts: Term[] = [];
      for (const operand of formula.operands) parts.push(yield* descend(this.read(operand)));
      return formula.operator === "and" ? and(parts) : or(parts);
    }

    const isPresent = !isOperation(formula, "not");
    const heaps = readSymbolicHeaps(isPresent ? formula : formula.operands[0], this.budget);
    if (isRefusal(heaps)) {
      if (isExistential(formula)) return yield* descend(this.read(openBinder(formula).body));
      throw new GiveUp(heaps.reason);
    }

    const parts = heaps.map((heap) => {
      const own = eliminateExistentials(instantiateHeap(heap), this.budget);
      return this.readPattern(own, isPresent);
    });
    return isPresent ? or(parts) : and(parts);
  }

  /** The cells are there, at different locations, and an exact pattern leaves room for no other. */
  private readPattern(pattern: Heap, isPresent: boolean): Term {
    const { existentials } = pattern;
    const cells = cellsOf(pattern);
    const pure = and(pattern.pure);
    if (
      cells.length === 1 &&
      !isExact(pattern) &&
      existentials.every((name) => binds(cells[0], name))
    ) {
      return this.cellClaim(cells[0], existentials, pure, isPresent);
    }

    const holes = holesOf(pattern);
    const open = isPresent ? [] : this.nameExistentials(pattern, holes);
    const locations = cells.map(addressOf);
    const constraints = exists(open, and([pure, ...separationFacts(cells)]));

    const parts = cells.map((cell) => this.cellClaim(cell, holes, TRUE, isPresent));
    if (isExact(pattern)) parts.push(this.strayClaim(locations, !isPresent));
    return isPresent ? and([constraints, ...parts]) : or([not(constraints), ...parts]);
  }

  /**
   * A known location has one content, so an existential in it has one value that can work, and a
   * constant can stand for that even under a negation. The same goes for the only cell of a heap.
   * Gives the existentials that are in no cell.
   */
  private nameExistentials(pattern: Heap, holes: readonly Variable[]): Variable[] {
    let open = pattern.existentials.filter((name) => !holes.includes(name));
    const openIn = (...terms: Term[]): Variable[] => {
      const free = freeVariables(terms);
      return open.filter((name) => free.has(name));
    };

    const isOnlyCell = isExact(pattern) && cellsOf(pattern).length === 1;
    const isReady = (cell: PointsTo): boolean => {
      if (!isOnlyCell && openIn(addressOf(cell)).length > 0) return false;
      return openIn(addressOf(cell), contentOf(cell)).every((name) => binds(cell, name));
    };

    for (const pending = new Set(cellsOf(pattern)); pending.size > 0;) {
      this.budget.check();
      const cell = [...pending].find(isReady);
      if (cell === undefined) {
        refuse("an absent pattern has a cell that no path from a constant leads to");
      }

      pending.delete(cell);
      const named = openIn(addressOf(cell), contentOf(cell));
      if (named.length === 0) continue;

      const hasNoMatch = this.cellClaim(cell, [...holes, ...named], TRUE, false);
      this.definitions.push(or([hasNoMatch, this.cellClaim(cell, holes, TRUE, true)]));
      open = open.filter((name) => !named.includes(name));
    }
    return open;
  }

  private cellClaim(
    pattern: PointsTo,
    names: readonly Variable[],
    pure: Term,
    isPresent: boolean,
  ): Term {
    const holes = names.filter((name) => binds(pattern, name));
    const terms = [addressOf(pattern), contentOf(pattern), pure, ...holes];

    return this.claim("cell", terms, isPresent, ({ operands: [location, content] }) => {
      const pairs = [
        [addressOf(pattern), location],
        [contentOf(pattern), content],
      ] as const;
      return matchTerms(pairs, holes, pure);
    });
  }

  /** Whether there is a cell at none of the locations. */
  private strayClaim(locations: readonly Term[], isPresent: boolean): Term {
    return this.claim("stray", locations, isPresent, ({ operands: [location] }) => {
      const others = locations.filter(({ sort }) => sort === location.sort);
      return and(others.map((other) => notEqual(other, location)));
    });
  }

  private claim(
    kind: string,
    terms: readonly Term[],
    isPresent: boolean,
    matches: Claim["test"],
  ): Term {
    const key = `${isPresent} ${kind} ${terms.map(({ id }) => id).join()}`;
    const claim = this.claims.get(key) ?? {
      constant: newVariable("claim", BOOL),
      isUniversal: !isPresent,
      terms,
      test: isPresent ? matches : (cell: PointsTo) => not(matches(cell)),
    };

    this.claims.set(key, claim);
    if (this.claims.size > MOST_CLAIMS) refuse("the patterns have too many cells");
    return claim.constant;
  }
}

/** Whether matching the cell gives the variable a value. */
function binds({ operands: [location, content] }: PointsTo, name: Variable): boolean {
  return location === name || innermostFields(content).includes(name);
}

/** The existentials that one content binds and nothing else mentions. They need no constant. */
function holesOf({ existentials, pure, atoms }: Heap): Variable[] {
  const cells = cellsOf({ atoms });
  const shared = freeVariables([...pure, ...cells.map(addressOf)]);

  return existentials.filter((name) => {
    const users = cells.filter((cell) => freeVariables([contentOf(cell)]).has(name));
    return !shared.has(name) && users.length === 1 && binds(users[0], name);
  });
}

function refuse(explanation: string): never {
  throw new GiveUp(outsideFragment(explanation).reason);
}
