/**
 * A definition has a least fixed point if it is monotone. That is so if every call that leads back
 * to the predicate lies in a positive position.
 */
import { reachableDefinitions } from "../logic/call-graph.js";
import { InputError } from "../logic/diagnostics.js";
import { nonPositiveSubterms } from "../logic/polarity.js";
import { definitionOf, type FunctionSymbol, type RecursiveFunction } from "../logic/symbols.js";
import { showName } from "../syntax/suggestions.js";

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
