/** Translates terms into the vocabulary, and gathers the laws that tie its symbols to the counts. */
import type { Budget } from "../../logic/budget.js";
import {
  and,
  atMost,
  equal,
  forall,
  implies,
  ite,
  lessThan,
  not,
  or,
} from "../../logic/builders.js";
import { entryOf, groupBy, pairsOf } from "../../logic/containers.js";
import { BOOL, elementSort, EXT_INT, INT, isSetSort, type Sort } from "../../logic/sorts.js";
import type { Operation, Term } from "../../logic/terms.js";
import { hasCollections, isCollection, isOperation, newVariable } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { integer, ONE, ZERO } from "../../logic/values.js";
import { Counts, POINTWISE, RELATIONAL } from "./counts.js";
import { Laws } from "./laws.js";
import { Vocabulary } from "./vocabulary.js";

/** An `ExtInt`. The sign of `infinity` tells which it is, and `value` counts only if that is 0. */
interface Extended {
  readonly infinity: Term;
  readonly value: Term;
}

/** These only tell which laws are worth stating. Each law is true whatever they say. */
export interface Relevance {
  hasBoundVariable(term: Term): boolean;
  mayFail(formula: Term): boolean;
}

/** Stored collections are compared in pairs, and each pair names an element. */
const MOST_COMPARED = 10;

export class Translation {
  readonly facts: Term[] = [];
  /** By the query's own sort of elements. */
  readonly laws = new Map<Sort, Laws>();

  private readonly vocabulary = new Vocabulary();
  private readonly counts = new Counts(this.vocabulary, (term) => this.of(term));
  private readonly translated = new Map<Term, Term>();
  private readonly extended = new Map<Term, Extended>();
  /** The collections that are elements, or operands of a function that has no definition here. */
  private readonly stored = new Set<Term>();
  private readonly bounds = new Set<Term>();

  constructor(
    formulas: readonly Term[],
    private readonly relevance: Relevance,
    private readonly budget: Budget,
  ) {
    for (const term of subterms(formulas, hasCollections).filter(hasCollections)) {
      budget.check();
      this.translated.set(term, this.translate(term));
      if (term.sort === EXT_INT) this.extended.set(term, this.extendedOf(term));
    }
    for (const alike of groupBy(this.stored, ({ sort }) => sort).values()) this.compare(alike);
  }

  /** Precondition: it has no collection, or is a subterm of the formulas. */
  of(term: Term): Term {
    return this.translated.get(term) ?? term;
  }

  private lawsOf({ sort }: Term): Laws {
    const elements = elementSort(sort);
    const create = (): Laws => new Laws(this.vocabulary.sortOf(elements), this.budget);
    return entryOf(this.laws, elements, create);
  }

  private translate(term: Term): Term {
    const operands = term.operands.map((operand) => this.of(operand));
    const opaque = this.vocabulary.translate(term, operands);
    const defined = term.kind === "operation" ? this.define(term, opaque) : undefined;
    if (defined !== undefined) return defined;

    for (const operand of term.operands) this.store(operand);
    return opaque;
  }

  /** `undefined` for an operator that has no definition here. */
  private define(term: Operation, opaque: Term): Term | undefined {
    const { operator, operands } = term;
    const [first, second] = operands;

    switch (operator) {
      case "bag":
      case "set.singleton": {
        const size = this.counts.of(term, this.name(first, term));
        if (this.relevance.hasBoundVariable(term)) return opaque;
        this.lawsOf(term).singletons.push([size, (element) => this.counts.of(term, element)]);
        return opaque;
      }
      case "bag.count":
        return this.counts.of(second, this.name(first, second));
      case "set.member":
        return this.counts.has(second, this.name(first, second));
      case "bag.card":
      case "set.card":
        if (this.relevance.hasBoundVariable(term)) return opaque;
        this.lawsOf(first).cardinalities.set(opaque, (element) => this.counts.of(first, element));
        return opaque;
      case "ite":
        if (!isCollection(term) || this.relevance.hasBoundVariable(first)) return opaque;
        this.lawsOf(term)
          .conditions.add(this.of(first))
          .add(not(this.of(first)));
        return opaque;
      case "bag.subbag":
      case "set.subset":
        return this.forAll(first, second, opaque, "within", this.relevance.mayFail(term));
      case "=":
        return this.areEqual(first, second, this.relevance.mayFail(term));
      case "distinct":
        return and([...pairsOf(operands)].map(([one, other]) => not(this.areEqual(one, other))));
      case "bag.<":
        return isLess(this.bound(first, "greatest"), this.bound(second, "least"));
      case "bag.<=":
        return not(isLess(this.bound(second, "least"), this.bound(first, "greatest")));
      case "ext.<":
        return isLess(this.extended.get(first)!, this.extended.get(second)!);
      case "ext.<=":
        return not(isLess(this.extended.get(second)!, this.extended.get(first)!));
      case "ext.int": {
        const { infinity, value } = this.extended.get(first)!;
        return ite(equal(infinity, ZERO), value, ZERO);
      }
      case "bag.min":
      case "bag.max":
        return opaque;
      default:
        return POINTWISE.has(operator) || RELATIONAL.has(operator) ? opaque : undefined;
    }
  }

  private name(element: Term, collection: Term): Term {
    this.store(element);
    if (!this.relevance.hasBoundVariable(element))
      this.lawsOf(collection).named.add(this.of(element));
    return this.of(element);
  }

  private store(term: Term): void {
    if (isCollection(term) && !this.relevance.hasBoundVariable(term)) this.stored.add(term);
  }

  /** A collection's value and its counts determine each other. */
  private compare(collections: readonly Term[]): void {
    for (const collection of collections) {
      this.lawsOf(collection).claims.push((element) => {
        return equal(this.counts.of(collection, element), this.counts.byValue(collection, element));
      });
    }
    for (const [one, other] of pairsOf(collections.slice(0, MOST_COMPARED)))
      this.areEqual(one, other);
  }

  private areEqual(one: Term, other: Term, mayFail = true): Term {
    const same = equal(this.of(one), this.of(other));
    if (isCollection(one)) return this.forAll(one, other, same, "equal", mayFail);
    if (one.sort !== EXT_INT) return same;

    const [left, right] = [this.extended.get(one)!, this.extended.get(other)!];
    return not(or([isLess(left, right), isLess(right, left)]));
  }

  /** `holds` is true exactly if the counts of the two collections compare so at every element. */
  private forAll(
    one: Term,
    other: Term,
    holds: Term,
    how: "equal" | "within",
    mayFail: boolean,
  ): Term {
    this.budget.tick();
    const countOf = (it: Term, element: Term): Term => {
      return isSetSort(it.sort) ? this.counts.has(it, element) : this.counts.of(it, element);
    };
    const compare = how === "equal" ? equal : isSetSort(one.sort) ? implies : atMost;
    const claim = (element: Term): Term => compare(countOf(one, element), countOf(other, element));

    const witness = newVariable("witness", this.vocabulary.sortOf(elementSort(one.sort)));
    if ([one, other].some((it) => this.relevance.hasBoundVariable(it))) {
      return forall([witness], claim(witness));
    }

    const laws = this.lawsOf(one);
    laws.claims.push((element) => implies(holds, claim(element)));
    laws.conditions.add(holds);
    if (mayFail) {
      laws.named.add(witness);
      this.facts.push(or([holds, not(claim(witness))]));
    }
    return holds;
  }

  /** A finite collection of integers is empty, or has a least and a greatest member. */
  private bound(collection: Term, which: "least" | "greatest"): Extended {
    const value = this.vocabulary.apply(which, [this.of(collection)], INT);
    const isEmpty = this.vocabulary.apply("empty", [this.of(collection)], BOOL);

    if (!this.bounds.has(value) && !this.relevance.hasBoundVariable(collection)) {
      const laws = this.lawsOf(collection);
      laws.claims.push((element) => {
        const isBeyond = which === "least" ? lessThan(element, value) : lessThan(value, element);
        return implies(this.counts.has(collection, element), not(or([isEmpty, isBeyond])));
      });
      laws.conditions.add(isEmpty);
      laws.named.add(value);
      this.facts.push(or([isEmpty, this.counts.has(collection, value)]));
      this.bounds.add(value);
    }
    return { infinity: ite(isEmpty, integer(which === "least" ? 1 : -1), ZERO), value };
  }

  private extendedOf(term: Term): Extended {
    const [first] = term.operands;
    if (isOperation(term, "ext.top")) return { infinity: ONE, value: ZERO };
    if (isOperation(term, "ext.bot")) return { infinity: integer(-1), value: ZERO };
    if (isOperation(term, "ext.of")) return { infinity: ZERO, value: this.of(first) };
    if (isOperation(term, "bag.min")) return this.bound(first, "least");
    if (isOperation(term, "bag.max")) return this.bound(first, "greatest");

    if (isOperation(term, "ite")) {
      const [one, other] = term.operands.slice(1).map((part) => this.extended.get(part)!);
      const infinity = ite(this.of(first), one.infinity, other.infinity);
      return { infinity, value: ite(this.of(first), one.value, other.value) };
    }

    const part = (name: string, sort: Sort): Term =>
      this.vocabulary.apply(name, [this.of(term)], sort);
    const infinity = ite(part("top", BOOL), ONE, ite(part("bottom", BOOL), integer(-1), ZERO));
    return { infinity, value: part("finite", INT) };
  }
}

function isLess(one: Extended, other: Extended): Term {
  const areFinite = and([equal(one.infinity, ZERO), equal(other.infinity, ZERO)]);
  return or([
    lessThan(one.infinity, other.infinity),
    and([areFinite, lessThan(one.value, other.value)]),
  ]);
}
