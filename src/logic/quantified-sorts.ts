import { Feature, hasFeature } from "./features.js";
import { componentSorts, type Sort } from "./sorts.js";
import type { Term } from "./terms.js";
import { reachableBodies, subterms } from "./traversal.js";

/** The declared sorts that a heap-free quantifier ranges over, and so may force to be finite. */
export function quantifiedSorts(assertions: readonly Term[]): Set<Sort> {
  const isQuantified = (term: Term): boolean => hasFeature(term, Feature.quantifier);
  const roots = assertions.filter(isQuantified);

  const sorts = subterms([...roots, ...reachableBodies(roots)], isQuantified)
    .filter((term) => !hasFeature(term, Feature.spatial))
    .flatMap((term) => (term.kind === "binder" ? term.variables : []))
    .flatMap((variable) => [...componentSorts(variable.sort)]);

  return new Set(sorts.filter((sort) => sort.symbol.kind === "uninterpreted"));
}
