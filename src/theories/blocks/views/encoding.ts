/**
 * A heap-free, set-free formula under construction. The heap is a function from addresses to contents,
 * and a set is a test on locations. What holds of every location is stated of some chosen terms.
 */
import type { Budget } from "../../../logic/budget.js";
import { and, equal, forall, implies, ite, not, or, rebuild } from "../../../logic/builders.js";
import { entryOf, pairsOf } from "../../../logic/containers.js";
import { literalsOf } from "../../../logic/literals.js";
import type { Layer } from "../../../logic/model.js";
import { BOOL, setSort, type Sort } from "../../../logic/sorts.js";
import { substitute } from "../../../logic/substitution.js";
import { type FunctionSymbol, newFunction } from "../../../logic/symbols.js";
import type { Binder, Term, Variable } from "../../../logic/terms.js";
import {
  call,
  hasCollections,
  isOperation,
  newVariable,
  withOperands,
} from "../../../logic/terms.js";
import { foldTerm } from "../../../logic/traversal.js";
import { FALSE } from "../../../logic/values.js";
import { isEqual, normal } from "../sums.js";
import { refuse } from "./conjunctions.js";
import type { Read } from "./witnesses.js";

/** A formula about a location. */
export type Test = (location: Term) => Term;

export class Encoding {
  readonly facts: Term[] = [];
  /** The locations at which the universal facts are instantiated. */
  readonly terms = new Set<Term>();
  /** The sets of the query, and those that stand for its denied existentials. */
  readonly sets = new Map<Variable, Test>();
  /** Every application of a function that `newSet` made. */
  readonly memberships = new Set<Term>();
  readonly addressesRead = new Set<Term>();
  readonly symbols = new Set<FunctionSymbol>();
  readonly read: Read;

  private readonly universals: Test[] = [];
  private readonly relations: ((one: Term, other: Term) => Term)[] = [];
  private readonly grounded = new Map<Term, Term>();
  private readonly content: FunctionSymbol;
  private readonly contents = new Map<Term, Term>();
  private isInstantiating = false;

  constructor(
    readonly layer: Layer,
    private readonly budget: Budget,
  ) {
    this.content = newFunction("content", [layer.location], layer.cell);
    this.symbols.add(this.content);
    this.read = (address) => {
      this.addressesRead.add(normal(address));
      return this.contents.get(normal(address)) ?? call(this.content, [normal(address)]);
    };
  }

  /** Later reads at this very address give the content itself, so that terms stay small. */
  assertCell(address: Term, content: Term): void {
    this.assume([isEqual(this.read(address), content)]);
    if (!this.isAsserted(address)) this.contents.set(normal(address), content);
  }

  /** The term with each read done again, as after a substitution into its address. */
  reread(term: Term): Term {
    return foldTerm<Term>(term, (part, operands) => {
      const isRead = part.kind === "call" && part.symbol === this.content;
      return isRead ? this.read(operands[0]) : withOperands(part, operands);
    });
  }

  isAsserted(address: Term): boolean {
    return this.contents.has(normal(address));
  }

  newFunction(name: string, domain: Sort, range: Sort): (operand: Term) => Term {
    const symbol = newFunction(name, [domain], range);
    this.symbols.add(symbol);
    return (operand) => call(symbol, [normal(operand)]);
  }

  newSet(name: string): Test {
    const has = this.newFunction(name, this.layer.location, BOOL);
    return (location) => {
      this.memberships.add(has(location));
      return has(location);
    };
  }

  newLocation(name: string): Variable {
    const location = newVariable(name, this.layer.location);
    this.note(location);
    return location;
  }

  /** An instance brings no new terms, or there would be no end. */
  note(location: Term): void {
    if (!this.isInstantiating) this.terms.add(normal(location));
  }

  always(fact: Test): void {
    this.universals.push(fact);
  }

  /** It is stated of each two terms, in both orders. */
  forEachTwo(fact: (one: Term, other: Term) => Term): void {
    this.relations.push(fact);
  }

  assume(formulas: readonly Term[]): void {
    for (const literal of literalsOf(formulas)) {
      const universal = this.universalOf(literal);
      if (universal === undefined) this.facts.push(this.ground(literal));
      else this.always(universal);
    }
  }

  /** The formulas hold if the result does for every value of `any`. */
  claim(formulas: readonly Term[], any: Term): Term {
    return and(literalsOf(formulas).map((one) => this.universalOf(one)?.(any) ?? this.ground(one)));
  }

  /** The same formula without sets. ∀x. φ(x) is φ(c), for a c that fails φ if any location does. */
  ground(formula: Term): Term {
    return foldTerm<Term>(formula, rebuild, this.grounded, (term) => {
      if (!hasCollections(term)) return term;
      if (isOperation(term, "set.member")) return this.member(term.operands[0], term.operands[1]);

      if (isOperation(term, "not")) return undefined;
      if (isOperation(term, "distinct")) {
        return this.ground(and([...pairsOf(term.operands)].map((two) => not(equal(...two)))));
      }

      const universal = this.universalOf(isExistence(term) ? not(term) : term);
      if (universal !== undefined) {
        const hardest = universal(this.newLocation("hardest"));
        this.always((location) => implies(hardest, universal(location)));
        return isExistence(term) ? not(hardest) : hardest;
      }

      const isConnective = term.kind !== "binder" && term.operands.some(hasCollections);
      return isConnective ? undefined : refuse("a set is used for more than its members");
    });
  }

  member(element: Term, set: Term): Term {
    const location = this.ground(element);
    const test = this.testOf(set);
    this.note(location);
    return test(location);
  }

  testOf(set: Term): Test {
    if (set.sort !== setSort(this.layer.location)) refuse("a set has other members than locations");
    if (set.kind === "variable") return entryOf(this.sets, set, () => this.newSet(set.name));
    if (isOperation(set, "set.empty")) return () => FALSE;

    if (isOperation(set, "set.singleton")) {
      const only = this.ground(set.operands[0]);
      this.note(only);
      return (location) => isEqual(location, only);
    }
    if (isOperation(set, "ite")) {
      const condition = this.ground(set.operands[0]);
      const [first, second] = set.operands.slice(1).map((one) => this.testOf(one));
      return (location) => ite(condition, first(location), second(location));
    }

    const join = (set.kind === "operation" && JOINS.get(set.operator)) || refuse("a set is opaque");
    const tests = set.operands.map((one) => this.testOf(one));
    return (location) => join(tests.map((test) => test(location)));
  }

  instantiate(): void {
    this.isInstantiating = true;

    for (const [one, other] of pairsOf([...this.terms])) {
      this.budget.check();
      for (const fact of this.relations) this.facts.push(fact(one, other), fact(other, one));
    }
    for (const fact of this.universals) {
      this.budget.check();
      for (const location of this.terms) this.facts.push(fact(location));
    }
  }

  /** If the formula says that every location passes a test that speaks of sets. */
  private universalOf(formula: Term): Test | undefined {
    if (!hasCollections(formula)) return undefined;

    const isDenied = isOperation(formula, "not");
    const subject = isDenied ? formula.operands[0] : formula;
    if (isDenied !== isExistence(subject)) return undefined;

    const { operands } = subject;
    const body = (quantifier: Binder, location: Term): Term => {
      const [first, ...others] = quantifier.variables;
      if (first.sort !== location.sort) refuse("a quantifier over sets is not over locations");

      const matrix = isDenied ? not(quantifier.operands[0]) : quantifier.operands[0];
      return this.ground(substitute(forall(others, matrix), new Map([[first, location]])));
    };

    if (subject.kind === "binder") {
      return subject.binder === "lambda" ? undefined : (location) => body(subject, location);
    }
    if (isOperation(subject, "set.all") || isOperation(subject, "set.some")) {
      const [condition, has] = [operands[0], this.testOf(operands[1])];
      if (condition.kind !== "binder") return undefined;
      return (location) => implies(has(location), body(condition, location));
    }

    const isEquation = isOperation(subject, "=") && operands[0].sort !== BOOL;
    const isComparison = isEquation || isOperation(subject, "set.subset");
    if (!isComparison || operands[0].sort !== setSort(this.layer.location)) return undefined;

    const [first, second] = operands.map((one) => this.testOf(one));
    return (location) => (isEquation ? equal : implies)(first(location), second(location));
  }
}

const JOINS = new Map<string, (members: Term[]) => Term>([
  ["set.union", or],
  ["set.inter", and],
  ["set.minus", ([first, ...others]) => and([first, ...others.map(not)])],
]);

function isExistence(formula: Term): boolean {
  return formula.kind === "binder" ? formula.binder === "exists" : isOperation(formula, "set.some");
}
