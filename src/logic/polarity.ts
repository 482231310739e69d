/** Which occurrences in a formula are positive. */
import type { Term } from "./terms.js";
import { subterms } from "./traversal.js";

/** How a formula changes as an operand becomes true: with it, against it, or in either way. */
type Polarity = "positive" | "negative" | "both";

function polarityOfOperand(term: Term, position: number): Polarity {
  // The operator that takes a lambda has the say.
  if (term.kind === "binder") return "positive";
  if (term.kind !== "operation") return "both";

  switch (term.operator) {
    case "and":
    case "or":
    case "sep":
    case "wsep":
      return "positive";
    case "not":
      return "negative";
    case "=>":
    case "wand":
      return position === 0 ? "negative" : "positive";
    case "ite":
    case "index":
    case "share":
    case "sep.each":
      return position === 0 ? "both" : "positive";
    default:
      return "both";
  }
}

/** The subterms with an occurrence that is not purely positive. */
export function nonPositiveSubterms(body: Term): Set<Term> {
  const positive = new Set([body]);
  const negative = new Set<Term>();

  for (const term of subterms([body]).reverse()) {
    // The other operands of a binder are patterns, which have no meaning.
    const operands = term.kind === "binder" ? term.operands.slice(0, 1) : term.operands;

    operands.forEach((operand, position) => {
      const polarity = polarityOfOperand(term, position);
      const [keeps, flips] = [polarity !== "negative", polarity !== "positive"];

      if ((keeps && positive.has(term)) || (flips && negative.has(term))) positive.add(operand);
      if ((keeps && negative.has(term)) || (flips && positive.has(term))) negative.add(operand);
    });
  }
  return negative;
}
