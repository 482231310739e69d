/**
 * Bags and sets under one set of names. A set is a bag whose counts are 0 or 1, and no operator
 * turns one into the other, so most of the procedure need not tell them apart.
 */
import { ite, lessThan } from "../../logic/builders.js";
import { Feature } from "../../logic/features.js";
import type { Operator } from "../../logic/operators.js";
import { BOOL, INT, isBagSort, isCollectionSort, isSetSort, type Sort } from "../../logic/sorts.js";
import { isOperation, operation, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { ONE, ZERO } from "../../logic/values.js";

export const COLLECTIONS = Feature.bag | Feature.set;

/** What an operator does to the counts of one element. */
export type Combinator =
  | "variable"
  | "empty"
  | "singleton"
  | "ray"
  | "sum"
  | "maximum"
  | "minimum"
  | "subtract"
  | "remove"
  | "support";

const COMBINATORS = new Map<Operator, Combinator>([
  ["bag.empty", "empty"],
  ["set.empty", "empty"],
  ["bag", "singleton"],
  ["set.singleton", "singleton"],
  ["bag.ray", "ray"],
  ["bag.union_disjoint", "sum"],
  ["bag.union_max", "maximum"],
  ["set.union", "maximum"],
  ["bag.inter_min", "minimum"],
  ["set.inter", "minimum"],
  ["bag.difference_subtract", "subtract"],
  ["bag.difference_remove", "remove"],
  ["set.minus", "remove"],
  ["bag.setof", "support"],
]);

const LEAVES: ReadonlySet<Combinator> = new Set(["variable", "empty", "singleton", "ray"]);

/** A term that no operator above builds counts as a variable. */
export function combinatorOf(collection: Term): Combinator {
  return (collection.kind === "operation" && COMBINATORS.get(collection.operator)) || "variable";
}

export function isLeaf(collection: Term): boolean {
  return LEAVES.has(combinatorOf(collection));
}

/** The collections that these are built from, themselves included, each after its operands. */
export function nodesOf(collections: Iterable<Term>): Term[] {
  return subterms(collections, (node) => !isLeaf(node));
}

/** The count that a singleton is written with, which may be negative. */
export function multiplicityOf(singleton: Term): Term {
  return singleton.operands.at(1) ?? ONE;
}

/** How many copies of its element a singleton holds. */
export function copiesIn(singleton: Term): Term {
  const copies = multiplicityOf(singleton);
  return ite(lessThan(ZERO, copies), copies, ZERO);
}

/** The element of a singleton that is certainly not empty. */
export function soleMember(collection: Term): Term | undefined {
  if (combinatorOf(collection) !== "singleton") return undefined;

  const copies = copiesIn(collection);
  return copies.kind === "literal" && copies !== ZERO ? collection.operands[0] : undefined;
}

export function emptyOf(sort: Sort): Term {
  return operation(isSetSort(sort) ? "set.empty" : "bag.empty", [], sort);
}

export function singletonOf(sort: Sort, element: Term): Term {
  if (isSetSort(sort)) return operation("set.singleton", [element], sort);
  return operation("bag", [element, ONE], sort);
}

/** The integers up to the cut. It is infinite, so it serves only to select from a finite bag. */
export function ray(cut: Term, sort: Sort): Term {
  return operation("bag.ray", [cut], sort);
}

/** The union of sets, two at a time, or the sum of bags. */
export function combined(sort: Sort, parts: readonly Term[]): Term {
  if (parts.length < 2) return parts.at(0) ?? emptyOf(sort);
  if (isBagSort(sort)) return operation("bag.union_disjoint", parts, sort);
  return parts.reduce((union, part) => operation("set.union", [union, part], sort));
}

/** What the first has more than the second. */
export function excess(first: Term, second: Term): Term {
  if (combinatorOf(second) === "empty") return first;

  const operator = isSetSort(first.sort) ? "set.minus" : "bag.difference_subtract";
  return operation(operator, [first, second], first.sort);
}

export function without(collection: Term, removed: Term): Term {
  const operator = isSetSort(collection.sort) ? "set.minus" : "bag.difference_remove";
  return operation(operator, [collection, removed], collection.sort);
}

export function common(first: Term, second: Term): Term {
  const operator = isSetSort(first.sort) ? "set.inter" : "bag.inter_min";
  return operation(operator, [first, second], first.sort);
}

export function included(part: Term, whole: Term): Term {
  return operation(isSetSort(part.sort) ? "set.subset" : "bag.subbag", [part, whole], BOOL);
}

export function contains(collection: Term, element: Term): Term {
  if (isSetSort(collection.sort)) return operation("set.member", [element, collection], BOOL);
  return lessThan(ZERO, countIn(collection, element));
}

export function countIn(bag: Term, element: Term): Term {
  return operation("bag.count", [element, bag], INT);
}

export function cardinalityOf(collection: Term): Term {
  return operation(isSetSort(collection.sort) ? "set.card" : "bag.card", [collection], INT);
}

/** A membership test or a count. Its operands are the element and the collection. */
export function isLookup(term: Term): boolean {
  return isOperation(term, "set.member") || isOperation(term, "bag.count");
}

export function supportOf(collection: Term): Term {
  const { sort } = collection;
  if (isSetSort(sort) || combinatorOf(collection) === "support") return collection;
  return operation("bag.setof", [collection], sort);
}

export function ordered(operator: Operator, lower: Term, upper: Term): Term {
  return operation(operator, [lower, upper], BOOL);
}

export function isOrderAtom(term: Term): boolean {
  return isOperation(term, "bag.<") || isOperation(term, "bag.<=");
}

export function isInclusion(term: Term): boolean {
  return isOperation(term, "bag.subbag") || isOperation(term, "set.subset");
}

export function isCollectionEquality(term: Term): boolean {
  return isOperation(term, "=") && isCollectionSort(term.operands[0].sort);
}

/** An atom that says something of all elements. */
export function isUniversalAtom(term: Term): boolean {
  return isOrderAtom(term) || isInclusion(term) || isCollectionEquality(term);
}
