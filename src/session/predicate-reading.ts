/** In a proof of version 1, every Boolean recursive function that follows `declare-heap` is a predicate. */
import { isAlsoPredicate } from "../elaborate/heap-free.js";
import { reachableDefinitions } from "../logic/call-graph.js";
import type { Query } from "../logic/query.js";
import { redefineReachable } from "../logic/redefinition.js";
import {
  definitionOf,
  isRecursiveFunction,
  newRecursiveFunction,
  type RecursiveFunction,
} from "../logic/symbols.js";
import { call, type Term, withOperands } from "../logic/terms.js";
import { foldTerm } from "../logic/traversal.js";

/** An equivalent query, or `undefined` if it would be the same one. */
export function withFunctionsAsPredicates(query: Query): Query | undefined {
  const symbols = [...reachableDefinitions(query.assertions)];
  if (!symbols.some(isAlsoPredicate)) return undefined;

  const kept = symbols.filter((symbol) => symbol.kind === "recursive" && !isAlsoPredicate(symbol));
  const counterparts = new WeakMap<RecursiveFunction, RecursiveFunction>(
    kept.map((one) => [one, one]),
  );
  const combine = (term: Term, operands: Term[]): Term => {
    const isDefined = term.kind === "call" && isRecursiveFunction(term.symbol);
    return isDefined
      ? call(counterparts.get(term.symbol as RecursiveFunction)!, operands)
      : withOperands(term, operands);
  };

  redefineReachable(query.assertions, {
    counterparts,
    declare: ({ name, domain, range }) => newRecursiveFunction("predicate", name, domain, range),
    define: (symbol) => ({
      ...definitionOf(symbol),
      body: foldTerm(definitionOf(symbol).body, combine),
    }),
  });
  return { ...query, assertions: query.assertions.map((formula) => foldTerm(formula, combine)) };
}
