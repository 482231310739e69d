/**
 * Formulas on subheaps of a small heap, as Boolean formulas. A `sep` needs no guess where an operand
 * has few possible footprints. Otherwise a split that must exist is a set of new Booleans, and "no
 * split works" is refined by counter-examples: a search of the same kind looks for a split of the
 * candidate heap, and that split is then ruled out. There are finitely many, so this ends.
 */
import { isPure } from "../../heap/atoms.js";
import type { Budget } from "../../logic/budget.js";
import { and, EMP, equal, implies, not, or, sep } from "../../logic/builders.js";
import { atLeast } from "../../logic/counting.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import { BOOL } from "../../logic/sorts.js";
import { isOperation, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { type Decider, GiveUp } from "../../logic/verdict.js";
import type { Valuation } from "../../pure/equality-solver.js";
import { PureSolver } from "../../pure/pure-solver.js";
import { isConnective } from "./fragment.js";
import type { Meaning } from "./small-heap.js";
import {
  combineFootprints,
  guessPart,
  intersection,
  MOST_FOOTPRINTS,
  type Subheap,
} from "./subheaps.js";

/** If the guard holds, no split of the subheap satisfies first ∗ second. */
interface Denial {
  readonly guard: Variable;
  readonly first: Term;
  readonly second: Term;
  readonly subheap: Subheap;
}

/** Past this many encodings, a denied `sep` is refined rather than expanded. */
const MOST_ENCODINGS = 2000;

const NOT_EMPTY = not(EMP);

export class SplitSearch {
  private readonly solver: PureSolver;
  private readonly denials: Denial[] = [];
  /** A key is made of identifiers, which last only as long as their terms. */
  private readonly encodings = new Map<string, { term: Term; keptAlive: readonly Term[] }>();
  private readonly footprints = new Map<Term, readonly Subheap[]>();

  /** `meanings` has each spatial atom and each maximal pure formula. */
  constructor(
    private readonly meanings: ReadonlyMap<Term, Meaning>,
    private readonly decide: Decider,
    private readonly budget: Budget,
  ) {
    this.solver = new PureSolver(decide, budget);
    for (const { holds, footprint } of meanings.values()) this.observe([holds, ...footprint]);
  }

  observe(terms: readonly Term[]): void {
    for (const term of terms) this.solver.observe(term);
  }

  require(formula: Term, subheap: Subheap): void {
    this.solver.assert(unwind(this.encode(formula, subheap, true)));
  }

  assert(pure: Term): void {
    this.solver.assert(pure);
  }

  async solve(): Promise<Valuation | undefined> {
    for (;;) {
      const valuation = await this.solver.solve();
      if ("answer" in valuation) {
        if (valuation.answer === "unknown") throw new GiveUp(valuation.reason);
        return undefined;
      }

      if (await this.refine(valuation)) continue;
      if (this.solver.isExact) return valuation;
      this.solver.becomeExact();
    }
  }

  /** Rules out a split that the valuation overlooks, if there is one. */
  private async refine({ values }: Valuation): Promise<boolean> {
    const valueOf = (term: Term): Term => values.get(term) ?? term;
    const meanings = new Map(
      [...this.meanings].map(([atom, { holds, footprint }]) => {
        return [atom, { holds: valueOf(holds), footprint: footprint.map(valueOf) }];
      }),
    );

    for (const { guard, first, second, subheap } of this.denials) {
      if (valueOf(guard) !== TRUE) continue;

      const inner = new SplitSearch(meanings, this.decide, this.budget);
      const part = await inner.findSplit(first, second, subheap.map(valueOf));
      if (part === undefined) continue;

      const fails = unwind(this.split(first, second, subheap, intersection(subheap, part), false));
      this.solver.assert(implies(guard, fails));
      return true;
    }
    return false;
  }

  private async findSplit(
    first: Term,
    second: Term,
    subheap: Subheap,
  ): Promise<Subheap | undefined> {
    const part = guessPart(subheap);
    this.observe(part);
    this.solver.assert(unwind(this.split(first, second, subheap, part, true)));

    const valuation = await this.solve();
    return valuation && part.map((slot) => valuation.values.get(slot) ?? slot);
  }

  /** A condition under which the formula has this truth value on the subheap, and that can then hold. */
  private *encode(formula: Term, subheap: Subheap, truth: boolean): Recursion<Term> {
    this.budget.check();
    const key = `${truth} ${formula.id} ${subheap.map(({ id }) => id).join()}`;
    const term =
      this.encodings.get(key)?.term ?? (yield* descend(this.translate(formula, subheap, truth)));

    this.encodings.set(key, { term, keptAlive: [formula, ...subheap] });
    return term;
  }

  private *translate(formula: Term, subheap: Subheap, truth: boolean): Recursion<Term> {
    if (!isConnective(formula)) {
      const { holds, footprint } = this.meaningOf(formula);
      const fits = and([holds, ...footprint.map((slot, index) => equal(slot, subheap[index]))]);
      return truth ? fits : not(fits);
    }
    if (isOperation(formula, "not"))
      return yield* descend(this.encode(formula.operands[0], subheap, !truth));
    if (isOperation(formula, "sep"))
      return yield* descend(this.separation(formula.operands, subheap, truth));

    const parts: Term[] = [];
    for (const operand of formula.operands)
      parts.push(yield* descend(this.encode(operand, subheap, truth)));
    return isOperation(formula, "and") === truth ? and(parts) : or(parts);
  }

  private *separation(
    operands: readonly Term[],
    subheap: Subheap,
    truth: boolean,
  ): Recursion<Term> {
    if (operands.every(isPure)) {
      const all = and(operands.map((operand) => this.meaningOf(operand).holds));
      return truth ? all : not(all);
    }

    // Such a split only counts cells, and refinement would try each way to pick them.
    if (operands.every((operand) => operand === NOT_EMPTY || operand === TRUE)) {
      const count = operands.filter((operand) => operand === NOT_EMPTY).length;
      const isLarge = atLeast(count, subheap, this.budget);
      return truth ? isLarge : not(isLarge);
    }

    const choices = (operand: Term): number => {
      return this.footprintsOf(operand).length || MOST_FOOTPRINTS + (isPure(operand) ? 2 : 1);
    };
    const [first, ...others] = operands.toSorted((one, other) => choices(one) - choices(other));
    const second = sep(others);
    const footprints = this.footprintsOf(first);

    const isExpandable = !truth && footprints.length > 0 && this.encodings.size < MOST_ENCODINGS;
    if (footprints.length !== 1 && !isExpandable) {
      if (truth)
        return yield* descend(this.split(first, second, subheap, guessPart(subheap), true));
      return this.deny(first, second, subheap);
    }

    const cases: Term[] = [];
    for (const part of footprints) {
      const isInside = and(part.map((slot, index) => implies(slot, subheap[index])));
      const sides = yield* descend(this.split(first, second, subheap, part, truth));
      cases.push(truth ? and([isInside, sides]) : implies(isInside, sides));
    }
    return and(cases);
  }

  private *split(
    first: Term,
    second: Term,
    subheap: Subheap,
    part: Subheap,
    truth: boolean,
  ): Recursion<Term> {
    const sides = [
      yield* descend(this.encode(first, part, truth)),
      yield* descend(this.encode(second, intersection(subheap, part.map(not)), truth)),
    ];
    return truth ? and(sides) : or(sides);
  }

  private meaningOf(atom: Term): Meaning {
    return this.meanings.get(atom) as Meaning;
  }

  private deny(first: Term, second: Term, subheap: Subheap): Term {
    const guard = newVariable("denied", BOOL);
    this.denials.push({ guard, first, second, subheap });
    this.observe([guard, ...subheap]);
    return guard;
  }

  private footprintsOf(formula: Term): readonly Subheap[] {
    return foldTerm(formula, combineFootprints, this.footprints, (term) => {
      if (isConnective(term)) return undefined;
      return isPure(term) ? [] : [this.meaningOf(term).footprint];
    });
  }
}
