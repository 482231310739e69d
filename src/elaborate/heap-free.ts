/**
 * A Boolean definition is read as a predicate once there is a heap. If it has no spatial atom and
 * terminates, its equation has one solution, which is then also its least fixed point. So it becomes
 * an ordinary function, as it is before `declare-heap`.
 */
import { reachableDefinitions } from "../logic/call-graph.js";
import { SPATIAL_OPERATORS } from "../logic/operators.js";
import {
  type Definition,
  defineRecursively,
  definitionOf,
  isRecursiveFunction,
  type RecursiveFunction,
} from "../logic/symbols.js";
import { terminates } from "../logic/termination.js";
import { call, isSpatial, type Term, withOperands } from "../logic/terms.js";
import { foldTerm, subterms } from "../logic/traversal.js";
import { nonPositiveCall } from "./polarity.js";

type Group = ReadonlyMap<RecursiveFunction, Definition>;

const monotone = new WeakSet<RecursiveFunction>();

/** A function that was written as a predicate, and means the same as one. */
export function isAlsoPredicate(symbol: RecursiveFunction): boolean {
  return monotone.has(symbol);
}

/** Precondition: the group has just been defined. */
export function settleHeapFree(group: Group): void {
  const isHeapFree = (symbol: RecursiveFunction): boolean => !readsHeap(symbol, group);
  const functions = [...group.keys()].filter(isHeapFree).filter((symbol) => {
    const reached = [symbol, ...reachableDefinitions([definitionOf(symbol).body])];
    return reached.every((other) => {
      return (
        !group.has(other) ||
        (isHeapFree(other) && (other.kind === "recursive" || terminates(other)))
      );
    });
  });
  if (!functions.some(({ kind }) => kind === "predicate")) return;

  if (functions.every((symbol) => symbol.kind === "predicate" && !nonPositiveCall(symbol, group))) {
    for (const symbol of functions) monotone.add(symbol);
  }

  for (const symbol of group.keys()) symbol.features = 0;
  for (const symbol of functions) symbol.kind = "recursive";
  redefine(functions);
  redefine([...group.keys()].filter((symbol) => !functions.includes(symbol)));
}

/** Whether its own body does, apart from its calls within the group. */
function readsHeap(symbol: RecursiveFunction, group: Group): boolean {
  return subterms([definitionOf(symbol).body], isSpatial).some((term) => {
    if (term.kind === "operation") return SPATIAL_OPERATORS.has(term.operator);
    if (term.kind !== "call" || (isRecursiveFunction(term.symbol) && group.has(term.symbol)))
      return false;
    return isSpatial(call(term.symbol, []));
  });
}

/** A call takes its features from its symbol when it is built, so the calls are built again. */
function redefine(symbols: readonly RecursiveFunction[]): void {
  const rebuild = (term: Term, operands: Term[]): Term => {
    return term.kind === "call" ? call(term.symbol, operands) : withOperands(term, operands);
  };
  const entries = symbols.map((symbol): [RecursiveFunction, Definition] => {
    const { parameters, body } = definitionOf(symbol);
    return [symbol, { parameters, body: foldTerm(body, rebuild) }];
  });
  defineRecursively(new Map(entries));
}
