import { reachableBodies } from "./call-graph.js";
import { innerSorts } from "./domains.js";
import { Feature, hasFeature } from "./features.js";
import type { Query } from "./query.js";
import { componentSorts, type Sort } from "./sorts.js";
import type { Term } from "./terms.js";
import { subterms, variablesBoundIn } from "./traversal.js";

/** The declared sorts that a heap-free quantifier ranges over, and so may force to be finite. */
export function quantifiedSorts(assertions: readonly Term[]): Set<Sort> {
  return sortsBoundBy((binder) => !hasFeature(binder, Feature.spatial), assertions);
}

/** The declared sorts that any quantifier ranges over, but for those that are part of a location. */
export function quantifiedDataSorts({ assertions, layers }: Query): Sort[] {
  const infinite = new Set(layers.flatMap(({ location }) => [location, ...innerSorts(location)]));
  return [...sortsBoundBy(() => true, assertions)].filter((sort) => !infinite.has(sort));
}

function sortsBoundBy(counts: (binder: Term) => boolean, assertions: readonly Term[]): Set<Sort> {
  const isQuantified = (term: Term): boolean => hasFeature(term, Feature.quantifier);
  const roots = assertions.filter(isQuantified);

  const terms = subterms([...roots, ...reachableBodies(roots)], isQuantified);
  const bound = variablesBoundIn(terms.filter(counts));
  const sorts = bound.flatMap((variable) => [...componentSorts(variable.sort)]);

  return new Set(sorts.filter((sort) => sort.symbol.kind === "uninterpreted"));
}
