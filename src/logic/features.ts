import { readForeignName } from "./foreign.js";
import { EXTENDED_OPERATORS } from "./operators.js";
import { isSortParameter } from "./sort-parameters.js";
import { componentSorts, EXT_INT, isBagSort, isSetSort, type Sort } from "./sorts.js";
import { isTupleSort } from "./tuples.js";

/** What occurs anywhere in a term, as bits, so that dispatch needs no walk. */
export const Feature = {
  /** A spatial atom or connective, or a predicate. */
  spatial: 1,
  /** A call of an inductive predicate. The other bits then cover its definition too. */
  predicate: 2,
  /** A term whose sort is or contains a bag sort or `ExtInt`. */
  bag: 4,
  /** A term whose sort is or contains a set sort. */
  set: 8,
  quantifier: 16,
  variable: 32,
  /** A constant array or a lambda whose indices involve a declared sort, which may be finite. */
  openConstantArray: 64,
  /** A call of an abstract predicate. */
  abstract: 1 << 7,
  /** A `blk` or a `sep.each`. */
  block: 1 << 12,
  /** A `share`. To dispatch, every spatial query about a heap with shares has it. */
  share: 1 << 14,
  /** An operator on bit-vectors. */
  word: 1 << 10,
  /** An operator or a sort that is z3's own. */
  z3: 1 << 16,
  /** The same for cvc5, its further operators on sets and bags included. */
  cvc5: 1 << 17,
  tuple: 1 << 18,
  /** A sort parameter. */
  polymorphic: 1 << 19,
  /** A call of a recursive function that is no predicate. */
  recursive: 1 << 24,
} as const;

/** The kinds of atom that a procedure is offered only if it says that it understands them. */
export const SPECIAL_ATOMS = Feature.abstract | Feature.block | Feature.share;

/** What no backend is asked about. */
export const OWN_THEORIES = Feature.spatial | Feature.bag | Feature.set | Feature.polymorphic;

export function hasFeature(subject: { readonly features: number }, features: number): boolean {
  return (subject.features & features) !== 0;
}

export function featuresOfConstantArray({ operands }: Sort): number {
  const parts = operands.slice(0, -1).flatMap((index) => [...componentSorts(index)]);
  return parts.some(({ symbol }) => symbol.kind === "uninterpreted")
    ? Feature.openConstantArray
    : 0;
}

/** Those of a built-in operator or sort. */
export function featuresOfName(name: string): number {
  if (EXTENDED_OPERATORS.has(name)) return Feature.cvc5;

  const solver = readForeignName(name)?.solver;
  if (solver !== undefined) return Feature[solver];
  return name.startsWith("bv") ? Feature.word : 0;
}

export function featuresOfSort(sort: Sort): number {
  if (sort.knownFeatures !== undefined) return sort.knownFeatures;

  let features = 0;
  for (const component of componentSorts(sort)) {
    if (isBagSort(component) || component === EXT_INT) features |= Feature.bag;
    if (isSetSort(component)) features |= Feature.set;
    if (isSortParameter(component)) features |= Feature.polymorphic;
    if (isTupleSort(component)) features |= Feature.tuple;
    if (component.symbol.kind === "builtin") features |= featuresOfName(component.symbol.name);
  }

  return (sort.knownFeatures = features);
}

/** Whether the sort is that of a bag or a set, or has one inside. */
export function holdsCollections(sort: Sort): boolean {
  return (featuresOfSort(sort) & (Feature.bag | Feature.set)) !== 0;
}
