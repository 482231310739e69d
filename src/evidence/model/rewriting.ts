import { BOOL } from "../../logic/sorts.js";
import { isSpatial, type Term, withOperands } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";

/**
 * Replaces whole subterms, without folding. Binders and spatial formulas are not entered: inside
 * them the same subterm may speak of other values, or of another heap.
 */
export function replace(root: Term, replacements: Iterable<readonly [Term, Term]>): Term {
  return foldTerm(root, withOperands, new Map(replacements), (term) => {
    const isSpatialFormula = term.sort === BOOL && isSpatial(term);
    return term.kind === "binder" || isSpatialFormula ? term : undefined;
  });
}
