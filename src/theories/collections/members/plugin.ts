/**
 * Quantifiers over sets, bags and their members, and the operators that are defined by them, by
 * instantiation. docs/bags-and-sets.md has the arguments.
 */
import { EXTENDED_OPERATORS } from "../../../logic/operators.js";
import { hasCollections, type Term } from "../../../logic/terms.js";
import { subterms } from "../../../logic/traversal.js";
import { DECLINED, startSearch } from "../../../logic/verdict.js";
import type { Plugin } from "../../plugin.js";
import { kindOf } from "./operators.js";
import { Refinement } from "./refinement.js";

const FIRST_TURN_MILLISECONDS = 2000;

export const membersPlugin: Plugin = {
  async solve(query, context) {
    const terms = subterms(query.assertions);
    if (!terms.some(isOwn) || terms.some(isLeftToCvc5)) return DECLINED;

    const refinement = new Refinement(query, context);
    return startSearch((budget) => refinement.run(budget), FIRST_TURN_MILLISECONDS, context.budget);
  },
};

/** The ground formulas have none of these, so they do not come back here. */
function isOwn(term: Term): boolean {
  if (term.kind === "binder") return term.binder !== "lambda" && hasCollections(term);
  return kindOf(term) !== undefined;
}

function isLeftToCvc5(term: Term): boolean {
  return term.kind === "operation" && EXTENDED_OPERATORS.has(term.operator) && !isOwn(term);
}
