/** How often one element is in a bag or set, by the definitions. A set counts 0 or 1. */
import {
  and,
  atMost,
  difference,
  equal,
  exists,
  ite,
  lessThan,
  not,
  or,
  sum,
} from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { selectAll } from "../../logic/datatypes.js";
import { select } from "../../logic/lambdas.js";
import { BOOL, elementSort, INT, isSetSort } from "../../logic/sorts.js";
import { constructorsOf } from "../../logic/symbols.js";
import {
  call,
  isCollection,
  isOperation,
  newVariable,
  type Operation,
  type Term,
} from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { ONE, ZERO } from "../../logic/values.js";
import type { Vocabulary } from "./vocabulary.js";

export function isPositive(count: Term): Term {
  const [condition, high, low] = count.operands;
  const isIndicator = isOperation(count, "ite") && high === ONE && low === ZERO;
  return isIndicator ? condition : lessThan(ZERO, count);
}

function indicator(condition: Term): Term {
  return ite(condition, ONE, ZERO);
}

function larger(one: Term, other: Term): Term {
  return ite(atMost(one, other), other, one);
}

function smaller(one: Term, other: Term): Term {
  return ite(atMost(one, other), one, other);
}

/** An operand that is a collection is given as its count of the same element. */
type Definition = (operands: readonly Term[], element: Term) => Term;

export const POINTWISE: ReadonlyMap<string, Definition> = new Map<string, Definition>([
  ["set.empty", () => ZERO],
  ["set.union", (counts) => indicator(or(counts.map(isPositive)))],
  ["set.inter", (counts) => indicator(and(counts.map(isPositive)))],
  ["set.minus", ([one, other]) => indicator(and([isPositive(one), not(isPositive(other))]))],
  ["set.filter", ([test, count], at) => indicator(and([select(test, [at]), isPositive(count)]))],
  ["bag.empty", () => ZERO],
  ["bag.union_disjoint", sum],
  ["bag.union_max", (counts) => counts.reduce(larger)],
  ["bag.inter_min", (counts) => counts.reduce(smaller)],
  ["bag.difference_subtract", ([one, other]) => larger(ZERO, difference(one, other))],
  ["bag.difference_remove", ([one, other]) => ite(isPositive(other), ZERO, one)],
  ["bag.filter", ([test, count], at) => ite(select(test, [at]), count, ZERO)],
  ["bag.setof", ([count]) => indicator(isPositive(count))],
  ["bag.to_set", ([count]) => indicator(isPositive(count))],
  ["bag.from_set", ([count]) => count],
  ["ite", ([condition, one, other]) => ite(condition, one, other)],
]);

/** Their definitions speak of other elements, which the query need not name. */
export const RELATIONAL = new Set([
  "set.map",
  "rel.transpose",
  "rel.product",
  "rel.join",
  "rel.iden",
]);

/** Collections are the query's own terms. Elements and results are translated. */
export class Counts {
  private readonly memos = new Map<Term, Map<Term, Term>>();

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly translated: (term: Term) => Term,
  ) {}

  of(collection: Term, element: Term): Term {
    const definitionOf = (term: Term): Definition | undefined => {
      return term.kind === "operation" ? POINTWISE.get(term.operator) : undefined;
    };
    const shortcut = (term: Term): Term | undefined => {
      if (!isCollection(term)) return this.translated(term);
      return definitionOf(term) ? undefined : this.ofLeaf(term, element);
    };

    const memo = entryOf(this.memos, element, () => new Map<Term, Term>());
    return foldTerm(collection, (it, parts) => definitionOf(it)!(parts, element), memo, shortcut);
  }

  has(collection: Term, element: Term): Term {
    return isPositive(this.of(collection, element));
  }

  /** The count as a function of the collection's value, whatever its operator is. */
  byValue(collection: Term, element: Term): Term {
    const operands = [this.translated(collection), element];
    return isSetSort(collection.sort)
      ? indicator(this.vocabulary.apply("has", operands, BOOL))
      : larger(ZERO, this.vocabulary.apply("count", operands, INT));
  }

  private ofLeaf(leaf: Term, element: Term): Term {
    if (leaf.kind !== "operation") return this.byValue(leaf, element);

    if (leaf.operator === "set.singleton" || leaf.operator === "bag") {
      const [member, copies = ONE] = leaf.operands.map(this.translated);
      return ite(and([equal(element, member), isPositive(copies)]), copies, ZERO);
    }

    // The translation of a tuple that holds a collection has no fields.
    const sorts = [leaf, ...leaf.operands].filter(isCollection).map((it) => elementSort(it.sort));
    const isFlat = sorts.every((sort) => this.vocabulary.sortOf(sort) === sort);
    return isFlat && RELATIONAL.has(leaf.operator)
      ? indicator(this.isRelated(leaf, element))
      : this.byValue(leaf, element);
  }

  private isRelated({ operator, operands: [first, second] }: Operation, element: Term): Term {
    if (operator === "set.map") {
      const source = newVariable("source", elementSort(second.sort));
      const image = select(this.translated(first), [source]);
      return exists([source], and([this.has(second, source), equal(image, element)]));
    }

    const row = selectAll(constructorsOf(element.sort)[0], element);
    if (operator === "rel.transpose") return this.hasRow(first, row.toReversed());
    if (operator === "rel.iden") return and([equal(row[0], row[1]), this.hasRow(first, [row[0]])]);

    const columns = elementSort(first.sort).operands;
    const links = operator === "rel.join" ? [newVariable("link", columns.at(-1)!)] : [];
    const width = columns.length - links.length;
    const front = this.hasRow(first, [...row.slice(0, width), ...links]);
    return exists(links, and([front, this.hasRow(second, [...links, ...row.slice(width)])]));
  }

  private hasRow(relation: Term, row: readonly Term[]): Term {
    return this.has(relation, call(constructorsOf(elementSort(relation.sort))[0], row));
  }
}
