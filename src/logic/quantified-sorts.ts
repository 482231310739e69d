import { reachableBodies } from "./call-graph.js";
import { Feature, hasFeature } from "./features.js";
import { componentSorts, type Sort } from "./sorts.js";
import type { Term } from "./terms.js";
import { subterms, variablesBoundIn } from "./traversal.js";

/** The declared sorts that a heap-free quantifier ranges over, and so may force to be finite. */
export function quantifiedSorts(assertions: readonly Term[]): Set<Sort> {
  const isQuantified = (term: Term): boolean => hasFeature(term, Feature.quantifier);
  const roots = assertions.filter(isQuantified);

  const terms = subterms([...roots, ...reachableBodies(roots)], isQuantified);
  const bound = variablesBoundIn(terms.filter((term) => !hasFeature(term, Feature.spatial)));
  const sorts = bound.flatMap((variable) => [...componentSorts(variable.sort)]);

  return new Set(sorts.filter((sort) => sort.symbol.kind === "uninterpreted"));
}
