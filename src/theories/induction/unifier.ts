/**
 * The pure side of a match: values for unknowns, and the conditions that are left. Equations are
 * solved at once. Two locations with different names are never assumed equal, because a match has
 * to cover the models in which they differ.
 */
import { equal } from "../../logic/builders.js";
import { isBagSort } from "../../logic/sorts.js";
import { substitute } from "../../logic/substitution.js";
import { isOperation, operation, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { atomic, subtract } from "../../heaps/decorations/affine.js";
import type { Facts } from "./facts.js";
import { isLocationEquation, mentions, normalise, solve, sumOf, termOfSum } from "./normal-form.js";

export class Unifier {
  constructor(
    private readonly facts: Facts,
    /** Shared by all copies. It only grows. */
    private readonly unknowns: Set<Variable>,
    /** No value mentions a variable that has a value. */
    private readonly values = new Map<Variable, Term>(),
    /** The conditions with no unknown that are not literally facts. */
    readonly closed: Term[] = [],
    public open: Term[] = [],
  ) {}

  copy(): Unifier {
    const { facts, unknowns, values, closed, open } = this;
    return new Unifier(facts, unknowns, new Map(values), [...closed], [...open]);
  }

  declare(variables: readonly Variable[]): void {
    for (const variable of variables) this.unknowns.add(variable);
  }

  readonly isUnknown = (variable: Variable): boolean => this.unknowns.has(variable);

  /** Precondition: the term is resolved. */
  isGround(term: Term): boolean {
    return !mentions(term, this.isUnknown);
  }

  readonly resolve = (term: Term): Term => {
    if (term.kind === "variable") return this.values.get(term) ?? term;

    const isAffected = mentions(term, (variable) => this.values.has(variable));
    return normalise(isAffected ? substitute(term, this.values) : term);
  };

  /** False if the formulas cannot hold. The unifier is then of no further use. */
  require(formulas: readonly Term[]): boolean {
    const pending = [...formulas];

    for (const next of pending) {
      const formula = this.resolve(next);
      if (formula === TRUE || this.facts.formulas.has(formula)) continue;
      if (formula === FALSE) return false;

      const solution = solve(formula, this.isUnknown);
      if (isOperation(formula, "and")) {
        for (const part of conjuncts([formula])) pending.push(part);
      } else if (solution !== undefined) {
        for (const affected of this.bind(...solution)) pending.push(affected);
      } else if (!this.isGround(formula)) {
        this.open.push(formula);
      } else if (isLocationEquation(formula) || this.facts.plainlyRefute(formula)) {
        return false;
      } else if (!this.closed.includes(formula)) {
        this.closed.push(formula);
      }
    }
    return true;
  }

  /** Gives back the open conditions that mention the variable. */
  private bind(variable: Variable, value: Term): Term[] {
    const isAffected = (term: Term): boolean => mentions(term, (other) => other === variable);

    this.values.set(variable, value);
    for (const [other, term] of this.values) {
      if (isAffected(term)) this.values.set(other, this.resolve(term));
    }

    const affected = this.open.filter(isAffected);
    this.open = this.open.filter((formula) => !isAffected(formula));
    return affected;
  }

  /** Solves `A = B + unknown` for bags. It is the last resort, since it brings in a difference. */
  subtractBags(): boolean {
    for (;;) {
      const definition = this.open.map((formula) => this.differenceFrom(formula)).find(Boolean);
      if (definition === undefined) return true;
      if (!this.require([definition])) return false;
    }
  }

  private differenceFrom(formula: Term): Term | undefined {
    if (!isOperation(formula, "=") || !isBagSort(formula.operands[0].sort)) return undefined;

    for (const [whole, sum] of [formula.operands, formula.operands.toReversed()]) {
      const unknown = [...sumOf(sum).keys()].find((part) => !this.isGround(part));
      if (unknown?.kind !== "variable" || !this.isGround(whole)) continue;

      const rest = termOfSum(subtract(sumOf(sum), atomic(unknown)), sum.sort);
      if (rest === undefined || !this.isGround(rest)) continue;

      const exact = termOfSum(subtract(sumOf(whole), sumOf(rest)), sum.sort);
      return equal(unknown, exact ?? operation("bag.difference_subtract", [whole, rest], sum.sort));
    }
    return undefined;
  }
}
