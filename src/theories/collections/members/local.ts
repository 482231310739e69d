/**
 * The fragment in which the instances at the named elements decide a query. Take a model of them,
 * and drop every other member. A quantifier holds at a dropped element because that is in none of its
 * domains, and every other atom keeps its value, since one that fails has a named witness.
 */
import { holdsCollections } from "../../../logic/features.js";
import { elementSort, isCollectionSort } from "../../../logic/sorts.js";
import type { Term } from "../../../logic/terms.js";
import { subterms } from "../../../logic/traversal.js";
import { TRUE } from "../../../logic/values.js";
import { touchesCollections } from "../fragment.js";
import { isLookup } from "../vocabulary.js";
import { mentions } from "./bounds.js";
import type { Grounding, Universal } from "./grounding.js";
import { bodyOutside } from "./outsiders.js";

/** Makes those instances if the query is in the fragment, and tells whether it is. */
export function instantiateLocally(grounding: Grounding): boolean {
  const { universals, countedSorts } = grounding;
  if (countedSorts.size > 0) return false;

  // An instance names only the closed elements of its body, so this ends.
  for (let known = -1; known < grounding.formulas.size;) {
    if (!universals.every(isLocal)) return false;
    known = grounding.formulas.size;

    for (const universal of [...universals]) {
      const elements = [...grounding.elementsOf(universal.variables[0].sort)];
      for (const element of elements) grounding.instantiate(universal, [element]);
    }
  }
  const bodies = subterms(universals.map(({ body }) => body));
  return [...grounding.terms, ...bodies].every(isPointwise);
}

/** One variable, which only lookups and pure terms use, and a body that holds outside the domains. */
export function isLocal(universal: Universal): boolean {
  const { variables, body } = universal;
  const terms = subterms([body]);
  if (variables.length > 1 || terms.some(({ kind }) => kind === "binder")) return false;

  const [variable] = variables;
  const isOwnLookup = (term: Term): boolean => isLookup(term) && term.operands[0] === variable;
  const others = terms.filter((term) => touchesCollections(term) && !isOwnLookup(term));
  return !others.some((term) => mentions(term, variable)) && bodyOutside(universal) === TRUE;
}

/** It neither stores a collection nor gives one to a function, which could tell what was dropped. */
function isPointwise(term: Term): boolean {
  if (term.kind === "binder") return false;
  if (term.kind === "call") return term.symbol.kind !== "recursive" && !touchesCollections(term);
  return !holdsCollections(isCollectionSort(term.sort) ? elementSort(term.sort) : term.sort);
}
