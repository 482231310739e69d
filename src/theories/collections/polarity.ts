/** Where a formula stands: whether its truth, its falsity or either can help an assertion. */
import { hasFeature } from "../../logic/features.js";
import type { Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { COLLECTIONS } from "./vocabulary.js";

export const POSITIVE = 1;
export const NEGATIVE = 2;
export const BOTH = POSITIVE | NEGATIVE;

export function polarityOfOperand(term: Term, position: number, polarity: number): number {
  if (term.kind !== "operation" || polarity === BOTH) return BOTH;

  switch (term.operator) {
    case "and":
    case "or":
      return polarity;
    case "not":
      return BOTH ^ polarity;
    case "=>":
      return position === 0 ? BOTH ^ polarity : polarity;
    case "ite":
      return position === 0 ? BOTH : polarity;
    default:
      return BOTH;
  }
}

/** For each subterm, by default each with a collection, the polarities of its occurrences, as bits. */
export function polaritiesIn(
  formulas: readonly Term[],
  enter = (node: Term): boolean => hasFeature(node, COLLECTIONS),
): Map<Term, number> {
  const polarities = new Map(formulas.map((formula) => [formula, POSITIVE]));

  for (const term of subterms(formulas, enter).reverse()) {
    const own = polarities.get(term) ?? BOTH;
    term.operands.forEach((operand, position) => {
      const known = polarities.get(operand) ?? 0;
      polarities.set(operand, known | polarityOfOperand(term, position, own));
    });
  }
  return polarities;
}
