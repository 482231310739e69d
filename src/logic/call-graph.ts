/** Walks that follow calls into the definitions of predicates and recursive functions. */
import { entryOf } from "./containers.js";
import { Feature, hasFeature } from "./features.js";
import { definitionOf, isRecursiveFunction, type RecursiveFunction } from "./symbols.js";
import { TermCache } from "./term-cache.js";
import type { Term, Variable } from "./terms.js";
import { freeVariables, subterms } from "./traversal.js";

/** The predicates and recursive functions that the terms call, directly or through one another. */
export function reachableDefinitions(roots: Iterable<Term>): Set<RecursiveFunction> {
  const found = calledIn(roots);

  for (const symbol of found) {
    const { body } = definitionOf(symbol);
    for (const callee of entryOf(knownCallees, body, () => calledIn([body]))) found.add(callee);
  }
  return found;
}

const knownCallees = new TermCache<ReadonlySet<RecursiveFunction>>();

function calledIn(roots: Iterable<Term>): Set<RecursiveFunction> {
  const called = new Set<RecursiveFunction>();
  for (const term of subterms(roots)) {
    if (term.kind === "call" && isRecursiveFunction(term.symbol)) called.add(term.symbol);
  }
  return called;
}

const knownRecursion = new WeakMap<RecursiveFunction, boolean>();

/** Whether its definition leads back to it, directly or through others. */
export function callsItself(symbol: RecursiveFunction): boolean {
  return entryOf(knownRecursion, symbol, () => {
    return reachableDefinitions([definitionOf(symbol).body]).has(symbol);
  });
}

/**
 * A call, in a definition, of a function that is no predicate and yet depends on the heap. If the two
 * were defined together, the call's features do not show this, and it would pass for a pure term.
 */
export function hiddenHeapCall(body: Term): Term | undefined {
  return subterms([body]).find((term) => {
    if (term.kind !== "call" || term.symbol.kind !== "recursive") return false;
    if (hasFeature(term, Feature.spatial)) return false;
    return reachableBodies([term]).some((reached) => hasFeature(reached, Feature.spatial));
  });
}

/** The bodies of `reachableDefinitions`. */
export function reachableBodies(roots: Iterable<Term>): Term[] {
  return [...reachableDefinitions(roots)].map((symbol) => definitionOf(symbol).body);
}

/** The free variables of the symbols' definitions, their parameters aside. */
export function constantsOfDefinitions(symbols: Iterable<RecursiveFunction>): Set<Variable> {
  const constants = [...symbols].map(definitionOf).flatMap(({ parameters, body }) => {
    return [...freeVariables([body])].filter((variable) => !parameters.includes(variable));
  });
  return new Set(constants);
}
