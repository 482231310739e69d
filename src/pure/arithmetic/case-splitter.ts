/**
 * Decides formulas that need few case distinctions, as most side conditions do, without translating
 * them to clauses. It keeps a candidate model, in which locations differ unless an equation joins
 * them, and splits only on a disjunction that the candidate falsifies. A case that fails for reasons
 * older than its split takes its siblings with it.
 */
import type { Budget } from "../../logic/budget.js";
import { EMPTY_MODEL, type Model } from "../../logic/model.js";
import { INT } from "../../logic/sorts.js";
import type { Term, Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { integer, TRUE } from "../../logic/values.js";
import { REFUTED, type Verdict } from "../../logic/verdict.js";
import { FreshValues, hasAmpleValues } from "../../logic/fresh-values.js";
import { UnionFind } from "../union-find.js";
import { Bounds, type Reasons } from "./bounds.js";
import { type Constraint, constraintOf, type Junction } from "./constraint.js";
import { Effort, TOO_HARD } from "./effort.js";

/** Past this, learning clauses does better. */
const MOST_STEPS = 2000;
const CASE_COST = 15;

/** `Reasons` has a bit for each split. */
const MOST_DEPTH = 30;

/** A disjunction or a disequation, which is only ever tested against the candidate. */
interface Test {
  readonly constraint: Constraint;
  readonly reasons: Reasons;
}

export class CaseSplitter {
  private readonly aliases = new UnionFind<Term>();
  /** Those of all the equations between locations together. */
  private aliasReasons: Reasons = 0;
  private readonly bounds = new Bounds();
  private readonly tests: Test[] = [];
  /** Takes back what the last question assumed. */
  private retract?: () => void;

  private constructor(private readonly formulas: readonly Term[]) {}

  /** `undefined` if some formula is no `Constraint`. */
  static of(formulas: readonly Term[]): CaseSplitter | undefined {
    const splitter = new CaseSplitter(formulas);

    for (let index = 0; index < formulas.length; index++) {
      const constraint = constraintOf(formulas[index]);
      if (constraint === null) return undefined;
      splitter.assume(constraint, 0);
    }
    return splitter;
  }

  /** `undefined` if it cannot tell. A verdict's model holds until the next question. */
  decide(budget: Budget): Verdict | undefined {
    const isRefuted = this.refutes(TRUE, true, budget);
    if (isRefuted !== false) return isRefuted && REFUTED;
    return { answer: "sat", basis: "procedure", model: () => Promise.resolve(this.model()) };
  }

  /** Whether its formulas rule out that this one has this value. `undefined` if it cannot tell. */
  refutes(formula: Term, value: boolean, budget: Budget): boolean | undefined {
    const constraint = constraintOf(formula, value);
    if (constraint === null) return undefined;

    this.retract?.();
    try {
      return this.refuteCase(constraint, 0, new Effort(MOST_STEPS, budget)) !== undefined;
    } catch (error) {
      if (error === TOO_HARD) return undefined;
      throw error;
    }
  }

  /** Gives a way back to the present assumptions. */
  private checkpoint(): () => void {
    const { aliases, aliasReasons, bounds, tests } = this;
    const merges = aliases.checkpoint();
    const boundCount = bounds.count;
    const testCount = tests.length;

    return () => {
      aliases.backtrack(merges);
      bounds.truncate(boundCount);
      tests.length = testCount;
      this.aliasReasons = aliasReasons;
    };
  }

  private assume(constraint: Constraint, reasons: Reasons): void {
    if (constraint.kind === "all") {
      const { parts } = constraint;
      for (let index = 0; index < parts.length; index++) this.assume(parts[index], reasons);
    } else if (constraint.kind === "bound") {
      this.bounds.add(constraint.sum, reasons);
    } else if (constraint.kind === "same") {
      this.aliases.assumeEqual(constraint.left, constraint.right);
      this.aliasReasons |= reasons;
    } else {
      this.tests.push({ constraint, reasons });
    }
  }

  /** Why the case fails. If it does not, it stays assumed, and the candidate is a model. */
  private refuteCase(constraint: Constraint, depth: number, effort: Effort): Reasons | undefined {
    effort.spend(CASE_COST + (this.tests.length >> 4));
    if (depth === MOST_DEPTH) throw TOO_HARD;

    const undo = this.checkpoint();
    if (depth === 0) this.retract = undo;

    this.assume(constraint, 1 << depth);
    const conflict = this.clash() ?? this.bounds.satisfy(effort) ?? this.split(depth + 1, effort);
    if (conflict !== undefined) undo();
    return conflict;
  }

  private clash(): Reasons | undefined {
    for (let index = this.tests.length - 1; index >= 0; index--) {
      const { constraint, reasons } = this.tests[index];
      if (constraint.kind === "different" && !this.holds(constraint))
        return reasons | this.aliasReasons;
    }
    return undefined;
  }

  /** The newest disjunction that fails is likely to be the closest to the question. */
  private split(depth: number, effort: Effort): Reasons | undefined {
    const failed = this.tests.findLast(({ constraint }) => {
      return constraint.kind === "any" && !this.holds(constraint);
    });
    if (failed === undefined) return undefined;

    const own = 1 << depth;
    let { reasons } = failed;

    for (const part of (failed.constraint as Junction).parts) {
      const conflict = this.refuteCase(part, depth, effort);
      if (conflict === undefined || (conflict & own) === 0) return conflict;
      reasons |= conflict & ~own;
    }
    return reasons;
  }

  private holds(constraint: Constraint): boolean {
    switch (constraint.kind) {
      case "bound":
        return this.bounds.holds(constraint.sum);
      case "same":
        return this.aliases.areEqual(constraint.left, constraint.right);
      case "different":
        return !this.aliases.areEqual(constraint.left, constraint.right);
      default: {
        const { parts } = constraint;
        const decisive = constraint.kind === "any";
        for (let index = 0; index < parts.length; index++)
          if (this.holds(parts[index]) === decisive) return decisive;
        return !decisive;
      }
    }
  }

  /** A constant of another sort occurs only in terms that cancel, so its default will do. */
  private model(): Model {
    const fresh = new FreshValues([]);
    const constants = new Map<Variable, Term>();

    for (const constant of freeVariables(this.formulas)) {
      if (constant.sort === INT) {
        constants.set(constant, integer(this.bounds.valueOf(constant.id)));
      } else if (hasAmpleValues(constant.sort)) {
        const root = this.aliases.find(constant) as Variable;
        if (!constants.has(root)) constants.set(root, fresh.next(root.sort));
        constants.set(constant, constants.get(root) as Term);
      }
    }
    return { ...EMPTY_MODEL, constants };
  }
}
