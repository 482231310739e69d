import { type Term, withOperands } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";

/** Replaces whole subterms outside binders, without folding. */
export function replace(root: Term, replacements: Iterable<readonly [Term, Term]>): Term {
  const keepBinder = (term: Term): Term | undefined => (term.kind === "binder" ? term : undefined);
  return foldTerm(root, withOperands, new Map(replacements), keepBinder);
}
