/**
 * Constraints with undo, as in constraint logic programming. An equation binds a variable where it
 * can. Any other constraint waits, and is looked at again when one of its variables is bound. The
 * store notices only some contradictions, and a decider has the last word on what is left.
 */
import { entryOf } from "../logic/containers.js";
import { INT } from "../logic/sorts.js";
import { isOperation, type Term, type Variable } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { FALSE, TRUE } from "../logic/values.js";
import { affineOf } from "../pure/arithmetic/affine.js";
import { constantOf, scaled, without } from "../pure/arithmetic/linear.js";
import { isInequality, Simplifier } from "./simplifier.js";
import { isZero, keyOfSum, integerSum } from "../pure/arithmetic/sums.js";

interface Constraint {
  readonly formula: Term;
  /** False once a stronger or a simpler one has taken its place. */
  isLive: boolean;
}

interface Bound {
  readonly constraint: Constraint;
  readonly constant: bigint;
}

export type Pair = readonly [Term, Term];

/** A state that the store can return to. */
export interface Mark {
  readonly steps: number;
  readonly constraints: number;
  readonly apart: number;
}

export class Store {
  /** Variables with a lower identifier stand for given values, and are not bound. */
  firstFlexible = 0;

  private readonly bindings = new Map<Term, Term>();
  private readonly constraints: Constraint[] = [];
  private readonly stated = new Set<Term>();
  private readonly watchers = new Map<Term, Constraint[]>();
  /** The strongest inequality for each direction. */
  private readonly bounds = new Map<string, Bound>();
  private readonly apart: Pair[] = [];
  private readonly undoSteps: (() => void)[] = [];

  mark(): Mark {
    const { undoSteps, constraints, apart } = this;
    return { steps: undoSteps.length, constraints: constraints.length, apart: apart.length };
  }

  undo(mark: Mark): void {
    while (this.undoSteps.length > mark.steps) this.undoSteps.pop()?.();
    this.constraints.length = mark.constraints;
    this.apart.length = mark.apart;
  }

  /** For a change outside the store that is to be undone with it. */
  onUndo(step: () => void): void {
    this.undoSteps.push(step);
  }

  /** The constraints that are still waiting, or those of them that came after a mark. */
  waiting(since?: Mark): Term[] {
    const recent = this.constraints.slice(since?.constraints);
    return recent.filter(({ isLive }) => isLive).map(({ formula }) => formula);
  }

  /** With those that no longer wait. */
  get constraintCount(): number {
    return this.constraints.length;
  }

  /** The pairs of elements whose difference has been used since a mark. */
  keptApart(since: Mark): Pair[] {
    return this.apart.slice(since.apart);
  }

  resolve(term: Term): Term {
    let resolved = term;
    for (let next = this.bindings.get(term); next !== undefined; next = this.bindings.get(next)) {
      resolved = next;
    }
    return resolved.operands.length === 0 ? resolved : this.simplifier().simplify(resolved);
  }

  /** Good until the store next changes. */
  simplifier(): Simplifier {
    return new Simplifier(this.bindings, (one, other) => this.apart.push([one, other]));
  }

  /** False on a contradiction, after which the caller must undo. */
  assume(formulas: readonly Term[]): boolean {
    return this.propagate([...formulas]);
  }

  equate(left: Term, right: Term): boolean {
    const [one, other] = [this.resolve(left), this.resolve(right)];
    if (one === other) return true;

    const pending: Term[] = [];
    const solution = one.sort === INT ? undefined : this.orient(one, other);
    if (solution === undefined) pending.push(this.simplifier().equation(one, other));
    else this.bind(solution, pending);
    return this.propagate(pending);
  }

  /** First in, first out, so a constraint is looked at once for all the bindings of a rule. */
  private propagate(pending: Term[]): boolean {
    for (const next of pending) {
      const formula = this.resolve(next);
      if (formula === FALSE) return false;
      if (formula === TRUE || this.stated.has(formula)) continue;

      const solution = this.solve(formula);
      if (solution !== undefined) this.bind(solution, pending);
      else if (isOperation(formula, "and")) for (const part of formula.operands) pending.push(part);
      else if (!isInequality(formula)) this.addConstraint(formula);
      else if (!this.addBound(formula, pending)) return false;
    }
    return true;
  }

  private solve(formula: Term): Pair | undefined {
    if (this.isFlexible(formula)) return [formula, TRUE];
    if (isOperation(formula, "not") && this.isFlexible(formula.operands[0])) {
      return [formula.operands[0], FALSE];
    }
    if (!isOperation(formula, "=")) return undefined;

    const [left, right] = formula.operands;
    return left.sort === INT ? this.solveSum(right) : this.orient(left, right);
  }

  /** The newer variable is bound, which keeps chains of bindings short. */
  private orient(left: Term, right: Term): Pair | undefined {
    const [newer, older] = left.id > right.id ? [left, right] : [right, left];
    if (this.canBind(newer, older)) return [newer, older];
    return this.canBind(older, newer) ? [older, newer] : undefined;
  }

  private solveSum(zero: Term): Pair | undefined {
    const sum = affineOf(zero);

    for (const [unknown, factor] of [...sum].reverse()) {
      if (factor * factor !== 1n || !this.isFlexible(unknown)) continue;

      const value = integerSum(scaled(-factor, without(sum, unknown)));
      if (this.canBind(unknown, value)) return [unknown, value];
    }
    return undefined;
  }

  private isFlexible(term: Term): term is Variable {
    return term.kind === "variable" && term.id >= this.firstFlexible;
  }

  private canBind(term: Term, value: Term): boolean {
    if (!this.isFlexible(term)) return false;
    return value.operands.length === 0 || !freeVariables([value]).has(term);
  }

  private bind([variable, value]: Pair, pending: Term[]): void {
    this.bindings.set(variable, value);
    this.onUndo(() => this.bindings.delete(variable));

    for (const constraint of this.watchers.get(variable) ?? []) {
      if (this.retire(constraint)) pending.push(constraint.formula);
    }
  }

  private retire(constraint: Constraint): boolean {
    if (!constraint.isLive) return false;

    constraint.isLive = false;
    this.onUndo(() => (constraint.isLive = true));
    return true;
  }

  private addConstraint(formula: Term): Constraint {
    const constraint = { formula, isLive: true };
    const variables = freeVariables([formula]);
    this.constraints.push(constraint);
    this.stated.add(formula);

    for (const variable of variables) {
      entryOf(this.watchers, variable, () => []).push(constraint);
    }

    this.onUndo(() => {
      this.stated.delete(formula);
      for (const variable of variables) {
        const watchers = this.watchers.get(variable)!;
        watchers.pop();
        if (watchers.length === 0) this.watchers.delete(variable);
      }
    });
    return constraint;
  }

  private addBound(formula: Term, pending: Term[]): boolean {
    const sum = affineOf(formula.operands[1]);
    const constant = constantOf(sum);
    const key = keyOfSum(sum);
    const parallel = this.bounds.get(key);
    if (parallel !== undefined && parallel.constant <= constant) return true;

    const opposite = this.bounds.get(keyOfSum(sum, -1n));
    const slack = opposite && opposite.constant + constant;
    if (slack !== undefined && slack < 0n) return false;
    if (slack === 0n) pending.push(isZero(sum));

    if (parallel !== undefined) this.retire(parallel.constraint);
    this.bounds.set(key, { constraint: this.addConstraint(formula), constant });
    this.onUndo(() => (parallel ? this.bounds.set(key, parallel) : this.bounds.delete(key)));
    return true;
  }
}
