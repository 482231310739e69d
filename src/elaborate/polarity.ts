/**
 * A definition has a least fixed point if it is monotone. That is so if every call that leads back
 * to the predicate lies in a positive position.
 */
import { reachableDefinitions } from "../logic/call-graph.js";
import { InputError } from "../logic/diagnostics.js";
import { definitionOf, type FunctionSymbol, type RecursiveFunction } from "../logic/symbols.js";
import type { Term } from "../logic/terms.js";
import { subterms } from "../logic/traversal.js";
import { showName } from "../syntax/suggestions.js";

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

/** `group` has the functions defined with the predicate. No others can lead back to it. */
export function nonPositiveCall(
  predicate: RecursiveFunction,
  group: ReadonlyMap<FunctionSymbol, unknown>,
): FunctionSymbol | undefined {
  for (const term of nonPositiveSubterms(definitionOf(predicate).body)) {
    if (term.kind !== "call" || !group.has(term.symbol)) continue;

    const { body } = definitionOf(term.symbol as RecursiveFunction);
    if (reachableDefinitions([body]).has(predicate)) return term.symbol;
  }
  return undefined;
}

export function checkPositiveRecursion(
  predicate: RecursiveFunction,
  group: ReadonlyMap<FunctionSymbol, unknown>,
): void {
  const symbol = nonPositiveCall(predicate, group);
  if (symbol === undefined) return;

  const [caller, callee] = [showName(predicate.name), showName(symbol.name)];
  const cause = `recursion under a negation: ${caller} calls ${callee} in a position that is not positive`;
  throw new InputError("bad-definition", cause);
}
