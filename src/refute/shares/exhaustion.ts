/** When a search for a model with shares that has tried everything shows that there is none. */
import type { Stake } from "../../evidence/model/shares/outlines.js";
import { reachableDefinitions } from "../../logic/call-graph.js";
import { Feature, hasFeature } from "../../logic/features.js";
import type { Query } from "../../logic/query.js";
import { constructorsOf, definitionOf } from "../../logic/symbols.js";
import type { Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { isValue } from "../../logic/values.js";
import { NOTHING } from "../../logic/fractions.js";

const UNFIT = Feature.abstract | Feature.block | Feature.recursive | Feature.cvc5 | Feature.z3;

/**
 * Whether a layout stands for all heaps with its overlaps: locations can only be compared, and the
 * evaluator takes nothing from the model but the addresses.
 */
export function isSymmetric({ assertions, layers }: Query): boolean {
  if (layers.some(({ location }) => location.symbol.kind !== "uninterpreted")) return false;
  if (assertions.some((assertion) => hasFeature(assertion, UNFIT))) return false;

  const bodies = [...reachableDefinitions(assertions)].map((symbol) => definitionOf(symbol).body);
  return !subterms([...assertions, ...bodies]).some(restsOnChoice);
}

/** Partial operations take a default, and a wand without shares is tried on chosen locations. */
function restsOnChoice(term: Term): boolean {
  const [first, second] = term.operands;
  if (term.kind === "call") {
    return term.symbol.kind === "selector" && constructorsOf(first.sort).length > 1;
  }
  if (term.kind !== "operation") return false;

  if (term.operator === "/") return !isValue(second) || second === NOTHING;
  return ["wand", "div", "mod"].includes(term.operator);
}

/** To fix any other address is to fix the variables in it, and so to lose models. */
export function hasPlainAddress({ location }: Stake): boolean {
  return location.kind === "variable";
}
