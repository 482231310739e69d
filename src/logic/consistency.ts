/**
 * A recursive definition is an axiom, and one that does not terminate may have no model, as
 * f(x) = f(x) + 1 has none. A value that is computed from it then vouches for nothing.
 */
import { reachableDefinitions } from "./call-graph.js";
import { Feature, hasFeature } from "./features.js";
import { INT } from "./sorts.js";
import { definitionOf, type RecursiveFunction } from "./symbols.js";
import { cycleOf, formOfDifference, recursiveCallsOf, terminates } from "./termination.js";
import { isOperation, type Term } from "./terms.js";
import { subterms } from "./traversal.js";

/** A function that the terms reach and whose definition is not known to have a model. */
export function doubtfulFunction(roots: readonly Term[]): RecursiveFunction | undefined {
  if (!roots.some((root) => hasFeature(root, Feature.recursive))) return undefined;

  return [...reachableDefinitions(roots)].find((symbol) => {
    return symbol.kind === "recursive" && !terminates(symbol) && !hasSolution(symbol);
  });
}

/**
 * Each case makes at most one call, so the calls form chains. Along an endless chain, tail calls can
 * all have one value, and products can all be 0. Sums can be solved if the chain never meets itself.
 */
function hasSolution(symbol: RecursiveFunction): boolean {
  const contexts = cycleOf(symbol).flatMap(contextsOfCalls);
  const areAll = (operator: string): boolean =>
    contexts.every((one) => one === "tail" || one === operator);
  return areAll("*") || (areAll("+") && neverReturns(symbol));
}

/** What each case does with its recursive call. */
function contextsOfCalls(symbol: RecursiveFunction): string[] {
  const calls = new Set<Term>(recursiveCallsOf(symbol).map(({ term }) => term));
  const recurses = (term: Term): boolean => subterms([term]).some((part) => calls.has(part));
  const isPlainCall = (term: Term): boolean => calls.has(term) && !term.operands.some(recurses);

  const cases = new Set([definitionOf(symbol).body]);
  const contexts: string[] = [];
  for (const term of cases) {
    const open = term.operands.filter(recurses);
    const isJunction = isOperation(term, "and") || isOperation(term, "or");

    if (isPlainCall(term)) contexts.push("tail");
    else if (open.length === 0) continue;
    else if (isJunction && open.length === 1) cases.add(open[0]);
    else if (isOperation(term, "ite") && !recurses(term.operands[0]))
      open.forEach((one) => cases.add(one));
    else
      contexts.push(
        term.kind === "operation" && open.length === 1 && isPlainCall(open[0])
          ? term.operator
          : "other",
      );
  }
  return contexts;
}

/** Some integer parameter falls at every call, or rises at every call. */
function neverReturns(symbol: RecursiveFunction): boolean {
  const calls = recursiveCallsOf(symbol);
  if (calls.some(({ callee }) => callee !== symbol)) return false;

  return definitionOf(symbol).parameters.some((parameter, position) => {
    if (parameter.sort !== INT) return false;

    const steps = calls.map(({ term }) => formOfDifference(term.operands[position], parameter));
    if (steps.some(({ coefficients }) => coefficients.size > 0)) return false;
    return (
      steps.every(({ constant }) => constant < 0n) || steps.every(({ constant }) => constant > 0n)
    );
  });
}
