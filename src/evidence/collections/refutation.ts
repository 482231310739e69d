/**
 * Refutes a formula over bags and sets by instances of their laws. Each claim about collections
 * becomes a new symbol. What it says of all elements is stated for those that the query names, and
 * what it says of some element is stated of a new one. So every model of the query extends to one
 * of the result, which has no collection. Cardinalities are not covered.
 */
import type { Budget } from "../../logic/budget.js";
import { and, atMost, equal, implies, ite, lessThan, not, or } from "../../logic/builders.js";
import { entryOf, pairsOf } from "../../logic/containers.js";
import type { Query } from "../../logic/query.js";
import { BOOL, elementSort, EXT_INT, INT, isBagSort, isSetSort } from "../../logic/sorts.js";
import { newFunction } from "../../logic/symbols.js";
import { call, hasCollections, isSpatial, newVariable } from "../../logic/terms.js";
import { type Operation, type Term, withOperands } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { integer, ONE, ZERO } from "../../logic/values.js";
import type { Decider } from "../../logic/verdict.js";
import { countIn, larger } from "./counts.js";

/** A claim about one element, given its count in each collection. */
type Claim = (count: (collection: Term) => Term, element: Term) => Term;

/** An `ExtInt`. The sign of `infinity` tells which it is, and `value` counts only if that is 0. */
interface Extended {
  readonly infinity: Term;
  readonly value: Term;
}

class NotCovered extends Error {}

export async function refuteByLaws(
  { assertions }: Query,
  decide: Decider,
  budget: Budget,
): Promise<boolean> {
  if (assertions.some(isSpatial) || !assertions.some(hasCollections)) return false;

  try {
    const consequences = new Translation(budget).of(assertions);
    if (consequences.some(hasCollections)) return false;
    return (await decide(consequences, budget)).answer === "unsat";
  } catch (error) {
    if (error instanceof NotCovered) return false;
    throw error;
  }
}

function isCollection({ sort }: Term): boolean {
  return isBagSort(sort) || isSetSort(sort);
}

class Translation {
  private readonly plain = new Map<Term, Term>();
  private readonly extended = new Map<Term, Extended>();
  /** Each comes after its operands. */
  private readonly collections: Term[] = [];
  private readonly unknownCounts = new Map<Term, (element: Term) => Term>();
  /** The named elements, each with what is claimed of it alone. */
  private readonly elements = new Map<Term, Claim[]>();
  /** What is claimed of all elements of a collection's sort. */
  private readonly laws: { readonly collection: Term; readonly claim: Claim }[] = [];

  constructor(private readonly budget: Budget) {}

  of(assertions: readonly Term[]): Term[] {
    for (const term of subterms(assertions, hasCollections)) this.translate(term);

    const instances = [...this.elements].flatMap(([element, claims]) => {
      const count = this.countsOf(element);
      const laws = this.laws.filter(({ collection }) => isElementOf(element, collection));
      return [...claims, ...laws.map(({ claim }) => claim)].map((claim) => claim(count, element));
    });
    return [...assertions.map((assertion) => found(this.plain, assertion)), ...instances];
  }

  private translate(term: Term): void {
    this.budget.check();
    if (!hasCollections(term)) this.plain.set(term, term);
    else if (term.kind === "binder") throw new NotCovered();
    else if (isCollection(term)) this.addCollection(term);
    else if (term.sort === EXT_INT) this.extended.set(term, this.extendedOf(term));
    else if (term.kind === "operation") this.plain.set(term, this.plainOf(term));
    else this.plain.set(term, this.rebuilt(term));
  }

  private rebuilt(term: Term): Term {
    const operands = term.operands.map((operand) => found(this.plain, operand));
    return withOperands(term, operands);
  }

  private addCollection(collection: Term): void {
    this.collections.push(collection);

    if (collection.kind === "variable") {
      const symbol = newFunction("count", [elementSort(collection.sort)], INT);
      this.unknownCounts.set(collection, (element) => {
        const count = call(symbol, [element]);
        return isBagSort(collection.sort)
          ? larger(count, ZERO)
          : ite(lessThan(ZERO, count), ONE, ZERO);
      });
    } else if (collection.kind !== "operation") {
      throw new NotCovered();
    } else if (collection.operator === "bag" || collection.operator === "set.singleton") {
      this.claimsOf(found(this.plain, collection.operands[0]));
    }
  }

  private claimsOf(element: Term): Claim[] {
    return entryOf(this.elements, element, () => []);
  }

  private countsOf(element: Term): (collection: Term) => Term {
    const counts = new Map<Term, Term>();
    const operandOf = (part: Term): Term => found(isCollection(part) ? counts : this.plain, part);

    for (const collection of this.collections.filter((one) => isElementOf(element, one))) {
      this.budget.check();
      const count =
        collection.kind === "operation"
          ? countIn(collection.operator, collection.operands.map(operandOf), element)
          : found(this.unknownCounts, collection)(element);
      if (count === undefined) throw new NotCovered();
      counts.set(collection, count);
    }
    return (collection) => found(counts, collection);
  }

  private plainOf(term: Operation): Term {
    const { operator, operands } = term;
    const [first, second] = operands;

    switch (operator) {
      case "bag.count":
        return this.countOf(first, second);
      case "set.member":
        return lessThan(ZERO, this.countOf(first, second));
      case "bag.subbag":
      case "set.subset":
        return this.forAll(first, (count) => atMost(count(first), count(second)));
      case "bag.<":
        return isLess(this.bound(first, "greatest"), this.bound(second, "least"));
      case "bag.<=":
        return not(isLess(this.bound(second, "least"), this.bound(first, "greatest")));
      case "ext.<":
        return isLess(found(this.extended, first), found(this.extended, second));
      case "ext.<=":
        return not(isLess(found(this.extended, second), found(this.extended, first)));
      case "ext.int": {
        const { infinity, value } = found(this.extended, first);
        return ite(equal(infinity, ZERO), value, ZERO);
      }
      case "=":
        return and(operands.slice(1).map((other) => this.areEqual(first, other)));
      case "distinct":
        return and([...pairsOf(operands)].map(([one, other]) => not(this.areEqual(one, other))));
      default:
        return this.rebuilt(term);
    }
  }

  private areEqual(one: Term, other: Term): Term {
    if (isCollection(one)) return this.forAll(one, (count) => equal(count(one), count(other)));
    if (one.sort !== EXT_INT) return equal(found(this.plain, one), found(this.plain, other));

    const [left, right] = [one, other].map((side) => found(this.extended, side));
    return not(or([isLess(left, right), isLess(right, left)]));
  }

  private countOf(element: Term, collection: Term): Term {
    const result = newVariable("count", INT);
    this.claimsOf(found(this.plain, element)).push((count) => equal(result, count(collection)));
    return result;
  }

  private forAll(collection: Term, claim: Claim): Term {
    const holds = newVariable("holds", BOOL);
    const witness = newVariable("witness", elementSort(collection.sort));

    this.laws.push({
      collection,
      claim: (count, element) => implies(holds, claim(count, element)),
    });
    this.claimsOf(witness).push((count) => or([holds, not(claim(count, witness))]));
    return holds;
  }

  /** A finite collection of integers is empty, or has a least and a greatest member. */
  private bound(collection: Term, which: "least" | "greatest"): Extended {
    const value = newVariable(which, INT);
    const isEmpty = newVariable("empty", BOOL);
    const claim: Claim = (count, element) => {
      const isBeyond = which === "least" ? lessThan(element, value) : lessThan(value, element);
      return implies(lessThan(ZERO, count(collection)), not(or([isEmpty, isBeyond])));
    };

    this.laws.push({ collection, claim });
    this.claimsOf(value).push((count) => or([isEmpty, lessThan(ZERO, count(collection))]));
    return { infinity: ite(isEmpty, integer(which === "least" ? 1 : -1), ZERO), value };
  }

  private extendedOf(term: Term): Extended {
    if (term.kind === "variable") {
      const sign = newVariable("sign", INT);
      const infinity = ite(lessThan(ZERO, sign), ONE, larger(sign, integer(-1)));
      return { infinity, value: newVariable(term.name, INT) };
    }

    const [first] = term.operands;
    switch (term.kind === "operation" && term.operator) {
      case "ext.top":
        return { infinity: ONE, value: ZERO };
      case "ext.bot":
        return { infinity: integer(-1), value: ZERO };
      case "ext.of":
        return { infinity: ZERO, value: found(this.plain, first) };
      case "bag.min":
        return this.bound(first, "least");
      case "bag.max":
        return this.bound(first, "greatest");
      case "ite": {
        const condition = found(this.plain, first);
        const [one, other] = term.operands.slice(1).map((part) => found(this.extended, part));
        const infinity = ite(condition, one.infinity, other.infinity);
        return { infinity, value: ite(condition, one.value, other.value) };
      }
      default:
        throw new NotCovered();
    }
  }
}

function isElementOf(element: Term, collection: Term): boolean {
  return elementSort(collection.sort) === element.sort;
}

function isLess(one: Extended, other: Extended): Term {
  const areFinite = and([equal(one.infinity, ZERO), equal(other.infinity, ZERO)]);
  return or([
    lessThan(one.infinity, other.infinity),
    and([areFinite, lessThan(one.value, other.value)]),
  ]);
}

/** A term is missing where a collection or an `ExtInt` stands in a place that has no law here. */
function found<Value>(translations: ReadonlyMap<Term, Value>, term: Term): Value {
  const value = translations.get(term);
  if (value === undefined) throw new NotCovered();
  return value;
}
