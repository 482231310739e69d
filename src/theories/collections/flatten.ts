/**
 * Separates collections from all other theories. Afterwards a collection term is built from
 * variables by the pointwise operators, its elements and multiplicities are constants or values,
 * and it occurs only under equality, inclusion, order, membership, count and cardinality.
 *
 * - A collection inside another value, or given to a function, is replaced by a handle. Two handles
 *   are equal exactly if their collections are.
 * - A function that gives a collection is replaced by one variable a call (Ackermann).
 * - `ExtInt` becomes `Int`, with two constants for the infinities, beyond all its finite terms.
 */
import type { Budget } from "../../logic/budget.js";
import { and, atMost, equal, implies, ite, lessThan, not, or } from "../../logic/builders.js";
import { entryOf, pairsOf } from "../../logic/containers.js";
import { innerSorts, supplyOf, valuesOf } from "../../logic/domains.js";
import { hasFeature } from "../../logic/features.js";
import { EXT_INT, INT, isCollectionSort, type Sort } from "../../logic/sorts.js";
import type { FunctionSymbol } from "../../logic/symbols.js";
import {
  type Call,
  call,
  newVariable,
  type Operation,
  operation,
  type Term,
  type Variable,
  withOperands,
} from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { isValue, ZERO } from "../../logic/values.js";
import { isRecursiveCollection, touchesCollections } from "./fragment.js";
import { rankAxioms } from "./ranks.js";
import { flatSort, storedSort, storedSymbol } from "./stored-sorts.js";
import { COLLECTIONS, combined, emptyOf, ordered, singletonOf } from "./vocabulary.js";

/** A call over stored operands. Its parts are constants or values, so a model gives its row. */
export interface Application {
  readonly operands: readonly Term[];
  readonly result: Term;
}

export class Flattening {
  readonly assertions: Term[] = [];
  readonly variables = new Map<Variable, Variable>();
  readonly applications = new Map<FunctionSymbol, Application[]>();
  /** For each collection sort of the query, the handles of its flat terms. */
  readonly handles = new Map<Sort, Map<Term, Term>>();
  readonly bottom = newVariable("bottom", INT);
  readonly top = newVariable("top", INT);

  private readonly memo = new Map<Term, Term>();
  private readonly sorts = new Set<Sort>();
  private readonly names = new Map<Term, Term>();
  private readonly literals = new Map<Term, Term>();
  private readonly unusedLiterals = new Map<Sort, () => Term>();

  constructor(
    assertions: readonly Term[],
    private readonly budget: Budget,
  ) {
    const combine = (term: Term, operands: Term[]): Term => this.flatten(term, operands);
    const keepPlain = (term: Term): Term | undefined => {
      return hasFeature(term, COLLECTIONS) ? undefined : term;
    };

    for (const assertion of assertions) {
      this.assertions.push(foldTerm(assertion, combine, this.memo, keepPlain));
    }

    if (this.usesInfinities) this.assertions.push(lessThan(this.bottom, this.top));
    this.addExtensionality();
    this.addFunctionality();
    if (this.isRecursive) this.assertions.push(...rankAxioms(this.memo, this.handles, budget));
  }

  /** The collection sorts whose values are, or can be, replaced by handles. */
  get storedCollections(): Sort[] {
    const inner = [...this.sorts].flatMap((sort) => [...innerSorts(sort)]);
    return [...this.handles.keys(), ...inner.filter(isCollectionSort)];
  }

  /** Some datatype holds collections of its own values. */
  get isRecursive(): boolean {
    return this.storedCollections.some(isRecursiveCollection);
  }

  get usesInfinities(): boolean {
    return this.sorts.has(EXT_INT);
  }

  private flatten(term: Term, operands: Term[]): Term {
    this.budget.tick();
    if (!touchesCollections(term)) return withOperands(term, operands);

    this.sorts.add(term.sort);
    if (term.kind === "variable") return this.flattenVariable(term);
    if (term.kind === "call") return this.flattenCall(term, operands);
    if (term.kind === "operation") return this.flattenOperation(term, operands);
    throw new Error(`a ${term.kind} of a collection sort cannot be flattened`);
  }

  private flattenVariable(variable: Variable): Term {
    const sort = flatSort(variable.sort);
    if (sort === variable.sort) return variable;

    const copy = newVariable(variable.name, sort);
    this.variables.set(variable, copy);
    return this.bounded(variable.sort, copy);
  }

  private flattenCall(term: Call, flatOperands: Term[]): Term {
    const { symbol, sort } = term;
    const stored = this.storeAll(term, flatOperands);
    if (symbol.kind === "constructor" || symbol.kind === "tester") {
      return call(storedSymbol(symbol), stored);
    }

    const operands = this.namedAll(stored);
    const result =
      symbol.kind === "declared" && isCollectionSort(sort)
        ? newVariable(symbol.name, flatSort(sort))
        : this.load(sort, call(storedSymbol(symbol), operands));

    entryOf(this.applications, symbol, () => []).push({ operands, result });
    return result;
  }

  private flattenOperation(term: Operation, operands: Term[]): Term {
    const [first, second] = operands;
    const sort = flatSort(term.sort);

    switch (term.operator) {
      case "bag":
      case "set.singleton":
        return operation(term.operator, this.namedAll(this.storeAll(term, operands)), sort);
      case "bag.count":
      case "set.member": {
        const element = this.named(this.store(term.operands[0], first));
        return operation(term.operator, [element, second], sort);
      }
      case "set.union":
        return combined(sort, operands);
      case "ite":
        return isCollectionSort(sort) ? this.choice(operands) : ite(first, second, operands[2]);
      case "distinct":
        if (!isCollectionSort(first.sort)) return operation("distinct", operands, sort);
        return and(Array.from(pairsOf(operands), (pair) => not(this.equality(pair))));
      case "select":
        return this.load(
          term.sort,
          operation("select", this.storeAll(term, operands), storedSort(term.sort)),
        );
      case "store":
      case "const":
        return operation(term.operator, this.storeAll(term, operands), sort);
      case "bag.min":
        return this.extremum(first, this.top);
      case "bag.max":
        return this.extremum(first, this.bottom);
      case "ext.bot":
        return this.bottom;
      case "ext.top":
        return this.top;
      case "ext.of":
        this.assertions.push(this.isFinite(first));
        return first;
      case "ext.int":
        return ite(this.isFinite(first), first, ZERO);
      case "ext.<":
        return lessThan(first, second);
      case "ext.<=":
        return atMost(first, second);
      default:
        return operation(term.operator, operands, sort);
    }
  }

  private equality([left, right]: readonly Term[]): Term {
    this.budget.tick();
    return equal(left, right);
  }

  private named(term: Term): Term {
    if (term.kind === "variable" || isValue(term)) return term;

    return entryOf(this.names, term, () => {
      const name = newVariable("value", term.sort);
      this.assertions.push(equal(name, term));
      return name;
    });
  }

  private namedAll(terms: readonly Term[]): Term[] {
    return terms.map((term) => this.named(term));
  }

  private choice([condition, whenTrue, whenFalse]: readonly Term[]): Term {
    const chosen = newVariable("chosen", whenTrue.sort);
    this.assertions.push(implies(condition, equal(chosen, whenTrue)));
    this.assertions.push(or([condition, equal(chosen, whenFalse)]));
    return chosen;
  }

  /** m = min B  iff  B is empty and m = ⊤, or m is a finite member of B and {m} ≤ B. */
  private extremum(bag: Term, whenEmpty: Term): Term {
    const isLeast = whenEmpty === this.top;
    const extremum = newVariable(isLeast ? "least" : "greatest", INT);
    const single = singletonOf(bag.sort, extremum);

    const ofEmpty = and([equal(bag, emptyOf(bag.sort)), equal(extremum, whenEmpty)]);
    const ofOthers = and([
      this.isFinite(extremum),
      lessThan(ZERO, operation("bag.count", [extremum, bag], INT)),
      isLeast ? ordered("bag.<=", single, bag) : ordered("bag.<=", bag, single),
    ]);
    this.assertions.push(or([ofEmpty, ofOthers]));
    return extremum;
  }

  private isFinite(term: Term): Term {
    return and([lessThan(this.bottom, term), lessThan(term, this.top)]);
  }

  private bounded(sort: Sort, term: Term): Term {
    if (sort === EXT_INT) this.assertions.push(atMost(this.bottom, term), atMost(term, this.top));
    return term;
  }

  private handlesOf(sort: Sort): Map<Term, Term> {
    return entryOf(this.handles, sort, () => new Map<Term, Term>());
  }

  private store(original: Term, flat: Term): Term {
    const { sort } = original;
    if (!isCollectionSort(sort)) return flat;

    const handles = this.handlesOf(sort);
    if (!isValue(original) || isRecursiveCollection(sort)) {
      return entryOf(handles, flat, () => newVariable("handle", storedSort(sort)));
    }

    const literal = this.literalHandle(original);
    const earlier = handles.get(flat) ?? literal;
    if (earlier !== literal) this.assertions.push(equal(earlier, literal));
    handles.set(flat, literal);
    return literal;
  }

  /**
   * Handles are interchangeable, so different values may take different literals. That keeps a
   * value a value, which cvc5 demands of the contents of a constant array.
   */
  private literalHandle(value: Term): Term {
    const next = entryOf(this.unusedLiterals, value.sort, () => {
      return supplyOf(valuesOf(storedSort(value.sort)), new Set());
    });
    return entryOf(this.literals, value, next);
  }

  private storeAll(term: Term, operands: readonly Term[]): Term[] {
    return operands.map((flat, position) => this.store(term.operands[position], flat));
  }

  private load(sort: Sort, stored: Term): Term {
    if (!isCollectionSort(sort)) return this.bounded(sort, this.named(stored));

    const content = newVariable("content", flatSort(sort));
    this.handlesOf(sort).set(content, this.named(stored));
    return content;
  }

  private addExtensionality(): void {
    for (const handles of this.handles.values()) {
      for (const [[left, leftHandle], [right, rightHandle]] of pairsOf([...handles])) {
        this.assertions.push(equal(equal(leftHandle, rightHandle), this.equality([left, right])));
      }
    }
  }

  private addFunctionality(): void {
    for (const [symbol, applications] of this.applications) {
      if (symbol.kind !== "declared" || !isCollectionSort(symbol.range)) continue;

      for (const [first, second] of pairsOf(applications)) {
        const same = first.operands.map((operand, index) => equal(operand, second.operands[index]));
        this.assertions.push(implies(and(same), this.equality([first.result, second.result])));
      }
    }
  }
}
