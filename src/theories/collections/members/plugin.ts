/**
 * Quantifiers over sets, bags and their members, and the operators that are defined by them, by
 * instantiation. See docs/bags-and-sets.md.
 */
import { EXTENDED_OPERATORS } from "../../../logic/operators.js";
import { quantifiedSorts } from "../../../logic/quantified-sorts.js";
import { elementSort } from "../../../logic/sorts.js";
import { hasCollections, type Term } from "../../../logic/terms.js";
import { subterms } from "../../../logic/traversal.js";
import { DECLINED, startSearch } from "../../../logic/verdict.js";
import type { Plugin, Query } from "../../plugin.js";
import { countedIn } from "./grounding.js";
import { decidedOperatorOf } from "./operators.js";
import { isHandedOn, Refinement } from "./refinement.js";

const FIRST_TURN_MILLISECONDS = 2000;

export const membersPlugin: Plugin = {
  async solve(query, context) {
    const terms = subterms(query.assertions);
    if (terms.some(isLeftToCvc5) || query.assertions.some(isHandedOn)) return DECLINED;
    if (!terms.some(isOwn) && !mayBoundCardinality(terms, query)) return DECLINED;

    const refinement = new Refinement(query, context);
    return startSearch((budget) => refinement.run(budget), FIRST_TURN_MILLISECONDS, context.budget);
  },
};

/** The ground formulas have none of these, so they do not come back here. */
function isOwn(term: Term): boolean {
  if (term.kind === "binder") return term.binder !== "lambda" && hasCollections(term);
  return decidedOperatorOf(term) !== undefined;
}

/** A quantifier over a declared sort may leave it too few values for a set. */
function mayBoundCardinality(terms: readonly Term[], { assertions }: Query): boolean {
  const quantified = quantifiedSorts(assertions);
  return countedIn(terms).some(({ sort }) => quantified.has(elementSort(sort)));
}

function isLeftToCvc5(term: Term): boolean {
  return term.kind === "operation" && EXTENDED_OPERATORS.has(term.operator) && !isOwn(term);
}
