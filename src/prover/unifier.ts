/**
 * The pure side of a match: values for unknowns, and the conditions that are left. Equations are
 * solved at once. Two locations with different names are never assumed equal, because a match has
 * to cover the models in which they differ.
 */
import { type Scope } from "../heap/definitions.js";
import { equal } from "../logic/builders.js";
import { fieldPairs, isBuiltBy, selectAll } from "../logic/datatypes.js";
import { INT, isBagSort, isSetSort } from "../logic/sorts.js";
import {
  isConstruction,
  isOperation,
  newVariable,
  operation,
  type Term,
  type Variable,
} from "../logic/terms.js";
import { conjuncts } from "../logic/traversal.js";
import { FALSE, TRUE } from "../logic/values.js";
import { atomic, subtract } from "../pure/arithmetic/linear.js";
import { solve } from "./equations.js";
import { type Facts } from "./facts.js";
import { isLocationEquation, isLocationName } from "./locations.js";
import { equation, rewrite } from "./normal-form.js";
import { isSequenceSort, prefixesFrom } from "./sequences.js";
import { isDifference, sumOf, sumOperators, termOfSum } from "./sums.js";
import { TUNING } from "./tuning.js";
import { mentions } from "./variables.js";

export class Unifier {
  constructor(
    readonly facts: Facts,
    /** Shared by all copies. It only grows. */
    private readonly unknowns: Set<Variable>,
    /** In abduction, two names may be assumed to be equal. */
    readonly abduces = false,
    readonly isUnknown = (variable: Variable): boolean => unknowns.has(variable),
    /** No value mentions a variable that has a value. */
    private readonly values = new Map<Variable, Term>(),
    /** The conditions with no unknown that are not literally facts. */
    readonly closed: Term[] = [],
    public open: Term[] = [],
  ) {}

  get scope(): Scope {
    return this.facts.setting;
  }

  copy(): Unifier {
    const values = new Map<Variable, Term>();
    this.values.forEach((value, variable) => values.set(variable, value));

    const { facts, unknowns, abduces, isUnknown, closed, open } = this;
    return new Unifier(facts, unknowns, abduces, isUnknown, values, closed.slice(), open.slice());
  }

  newUnknown({ name, sort }: Variable): Variable {
    const unknown = newVariable(name, sort);
    this.unknowns.add(unknown);
    return unknown;
  }

  /** Precondition: the term is resolved. */
  isGround(term: Term): boolean {
    return !mentions(term, this.isUnknown);
  }

  readonly resolve = (term: Term): Term => rewrite(term, this.values);

  /** `require` for one equation. It builds no term where one side is a name. */
  equate(one: Term, other: Term): boolean {
    if (isConstruction(one) && isConstruction(other))
      return fieldPairs(one, other)?.every((pair) => this.equate(pair[0], pair[1])) ?? false;

    const left = this.resolve(one);
    const right = this.resolve(other);
    if (left === right) return true;

    if (left.kind === "variable" && this.isUnknown(left) && this.isGround(right))
      return this.require(this.bind(left, right));

    const areNames =
      isLocationName(left, this.scope.addresses) && isLocationName(right, this.scope.addresses);
    if (areNames && !this.abduces && this.isGround(left) && this.isGround(right)) {
      return this.facts.formulas.has(equation(left, right));
    }
    return this.require([equation(left, right)]);
  }

  /** False if the formulas cannot hold. The unifier is then of no further use. */
  require(formulas: readonly Term[]): boolean {
    const pending = formulas.slice();

    for (let index = 0; index < pending.length; index++) {
      const formula = this.resolve(pending[index]);
      if (formula === TRUE || this.facts.formulas.has(formula)) continue;
      if (formula === FALSE) return false;

      const solution = solve(formula, this.isUnknown);
      if (isOperation(formula, "and")) {
        for (const part of conjuncts([formula])) pending.push(part);
      } else if (solution !== undefined) {
        for (const affected of this.bind(...solution)) pending.push(affected);
      } else if (!this.isGround(formula)) {
        const fields = this.byFields(formula);
        if (fields === undefined) this.open.push(formula);
        else for (const field of fields) pending.push(field);
      } else if (
        (!this.abduces && isLocationEquation(formula, this.scope.addresses)) ||
        this.isCoincidence(formula) ||
        this.facts.plainlyRefute(formula)
      ) {
        return false;
      } else if (!this.closed.includes(formula)) {
        this.closed.push(formula);
      }
    }
    return true;
  }

  /** Computed addresses are like names: a match does not count on two of them to meet. */
  private isCoincidence(formula: Term): boolean {
    const { facts, abduces } = this;
    if (!facts.setting.followsLayout || abduces || !isOperation(formula, "=")) return false;
    return formula.operands[0].sort === INT && facts.plainlyLack(formula);
  }

  /** C(u, v) = t, with t known, says that C has built t, and that u and v are its fields. */
  private byFields(formula: Term): Term[] | undefined {
    if (!isOperation(formula, "=")) return undefined;

    const pattern = formula.operands.find(isConstruction);
    const known = formula.operands.find((side) => this.isGround(side));
    if (pattern === undefined || known === undefined || isConstruction(known)) return undefined;

    const fields = selectAll(pattern.symbol, known);
    const equations = pattern.operands.map((operand, at) => equation(operand, fields[at]));
    return [isBuiltBy(pattern.symbol, known), ...equations];
  }

  /** Gives back the open conditions that mention the variable. */
  private bind(variable: Variable, value: Term): Term[] {
    const isBound = (other: Variable): boolean => other === variable;
    const isAffected = (term: Term): boolean => mentions(term, isBound);

    this.values.set(variable, value);
    this.values.forEach((term, other) => {
      if (isAffected(term)) this.values.set(other, this.resolve(term));
    });
    if (this.open.length === 0) return [];

    const affected = this.open.filter(isAffected);
    this.open = this.open.filter((formula) => !isAffected(formula));
    return affected;
  }

  /** Chooses values for the unknowns that the atoms left open. False if the conditions then fail. */
  settle(): boolean {
    const words = this.open.filter((formula) => {
      return isOperation(formula, "=") && isSequenceSort(formula.operands[0].sort);
    });
    const pieces = this.align(words, { left: TUNING.alignments });
    return this.require(pieces ?? []) && this.subtractCollections();
  }

  /** Values for unknown pieces of concatenations, under which the equations hold factor by factor. */
  private align(words: readonly Term[], tries: { left: number }): Term[] | undefined {
    const unmet = conjuncts(words).filter((one) => one !== TRUE && !this.facts.formulas.has(one));
    if (unmet.some((one) => this.isGround(one))) return undefined;

    const choices = unmet
      .map((one) => prefixesFrom(one, (term) => this.isGround(term)))
      .find((some) => some.length > 0);
    if (choices === undefined) {
      return unmet.every((one) => solve(one, this.isUnknown)) ? [] : undefined;
    }

    for (const [unknown, prefix] of choices) {
      if (tries.left-- <= 0) return undefined;

      const value = new Map([[unknown, prefix]]);
      const others = this.align(
        unmet.map((one) => rewrite(one, value)),
        tries,
      );
      if (others !== undefined) return [equal(unknown, prefix), ...others];
    }
    return undefined;
  }

  /** Solves `A = B + unknown` and `A = unknown − B` for bags and sets. It is the last resort, since it brings in a difference. */
  private subtractCollections(): boolean {
    for (;;) {
      const definition = this.open.map((formula) => this.differenceFrom(formula)).find(Boolean);
      if (definition === undefined) return true;
      if (!this.require([definition])) return false;
    }
  }

  private differenceFrom(formula: Term): Term | undefined {
    if (!isOperation(formula, "=")) return undefined;

    const { sort } = formula.operands[0];
    if (!isBagSort(sort) && !isSetSort(sort)) return undefined;
    const minus = isBagSort(sort) ? "bag.difference_subtract" : "set.minus";

    for (const [whole, sum] of [formula.operands, formula.operands.toReversed()]) {
      if (isDifference(sum) && this.isGround(whole) && this.isGround(sum.operands[1]))
        return equal(
          sum.operands[0],
          operation(sumOperators(sort)[0], [whole, sum.operands[1]], sort),
        );

      const unknown = [...sumOf(sum).keys()].find((part) => !this.isGround(part));
      if (unknown?.kind !== "variable" || !this.isGround(whole)) continue;

      const rest = termOfSum(subtract(sumOf(sum), atomic(unknown)), sum.sort);
      if (rest === undefined || !this.isGround(rest)) continue;

      const exact = termOfSum(subtract(sumOf(whole), sumOf(rest)), sum.sort);
      return equal(unknown, exact ?? operation(minus, [whole, rest], sum.sort));
    }
    return undefined;
  }
}
