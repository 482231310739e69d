/**
 * The queries that the procedure takes.
 *
 * The size of a sort is not known for counted bags and sets of arrays, floats or sequences, or of a
 * declared sort that a universal quantifier ranges over. Nor is it for two constant arrays that are
 * indexed by sets of these sorts, or of any declared sort.
 */
import { reachableBodies } from "../../logic/call-graph.js";
import { innerSorts, sizeOf } from "../../logic/domains.js";
import { Feature, hasFeature, holdsCollections } from "../../logic/features.js";
import type { Operator } from "../../logic/operators.js";
import { isCollectionSort, isSetSort, type Sort } from "../../logic/sorts.js";
import { isOperation, type Term, type Variable } from "../../logic/terms.js";
import { freeAmong, subterms, variablesBoundIn } from "../../logic/traversal.js";
import { COLLECTIONS, combinatorOf, isUniversalAtom } from "./vocabulary.js";

export const UNKNOWN_SIZE = "the answer depends on the size of a sort, which is not known";

const OTHER_OPERATORS: ReadonlySet<Operator> = new Set([
  ...["=", "distinct", "ite", "select", "store", "const"],
  ...["bag.count", "bag.card", "bag.min", "bag.max", "set.member", "set.card"],
  ...["ext.bot", "ext.top", "ext.of", "ext.int", "ext.<", "ext.<="],
]);

/** The term takes or gives a value with a bag, a set or an `ExtInt` in it. */
export function touchesCollections(term: Term): boolean {
  return holdsCollections(term.sort) || term.operands.some(({ sort }) => holdsCollections(sort));
}

/** Why skolemised, heap-free assertions are outside the fragment, if they are. */
export function obstacleIn(assertions: readonly Term[]): string | undefined {
  const all = subterms(assertions, (term) => hasFeature(term, COLLECTIONS));
  const own = all.filter(touchesCollections);

  if (all.some(isRecursiveOverCollections)) return "a recursive function uses bags or sets";
  if (dependOnBoundVariables(own, all)) return "a bag or set depends on a universal quantifier";

  if (canExhaustIndices(own)) return UNKNOWN_SIZE;

  for (const term of own) {
    if (term.kind !== "operation" || OTHER_OPERATORS.has(term.operator)) continue;
    if (combinatorOf(term) === "variable" && !isUniversalAtom(term)) {
      return `the procedure for bags and sets does not know ${term.operator}`;
    }
  }
  return undefined;
}

/** A quantifier over an uninterpreted sort may bound it, where `sizeOf` takes it to be infinite. */
export function hasKnownSize(sort: Sort, assertions: readonly Term[]): boolean {
  if (sizeOf(sort) === "unknown") return false;

  const open = partsOf(sort).filter(({ symbol }) => symbol.kind === "uninterpreted");
  if (open.length === 0) return true;

  const terms = subterms([...assertions, ...reachableBodies(assertions)], (term) =>
    hasFeature(term, Feature.quantifier),
  );
  const quantified = new Set(variablesBoundIn(terms).flatMap((variable) => partsOf(variable.sort)));
  return !open.some((part) => quantified.has(part));
}

/**
 * Stores turn one constant array into another only if they cover its indices. So a set over a sort
 * that may be finite cannot be an index there: its handles are infinitely many.
 */
function canExhaustIndices(terms: readonly Term[]): boolean {
  const isOpen = (sort: Sort): boolean => {
    return sort.symbol.kind === "uninterpreted" || sizeOf(sort) === "unknown";
  };
  const isOpenSet = (sort: Sort): boolean => isSetSort(sort) && partsOf(sort).some(isOpen);

  const sorts = terms.filter((term) => isOperation(term, "const")).map(({ sort }) => sort);
  const atRisk = sorts.filter((sort) => partsOf(sort.operands[0]).some(isOpenSet));
  return new Set(atRisk).size < atRisk.length;
}

function partsOf(whole: Sort): Sort[] {
  return [whole, ...innerSorts(whole)];
}

function isRecursiveOverCollections(term: Term): boolean {
  if (term.kind !== "call" || term.symbol.kind !== "recursive") return false;
  return hasFeature(term.symbol, COLLECTIONS) || touchesCollections(term);
}

/** Its values can occur inside its own members, by way of a datatype. */
export function isRecursiveCollection(sort: Sort): boolean {
  return isCollectionSort(sort) && innerSorts(sort).has(sort);
}

function dependOnBoundVariables(own: readonly Term[], all: readonly Term[]): boolean {
  if (!all.some((term) => hasFeature(term, Feature.quantifier))) return false;

  const bound = new Set(variablesBoundIn(all));
  if ([...bound].some(({ sort }) => holdsCollections(sort))) return true;

  const memo = new Map<Term, ReadonlySet<Variable>>();
  const isBound = (variable: Variable): boolean => bound.has(variable);
  return own.some((term) => term.kind === "binder" || freeAmong(term, isBound, memo).size > 0);
}
