import { reachableDefinitions } from "./call-graph.js";
import { type Definition, defineRecursively, type RecursiveFunction } from "./symbols.js";
import type { Term } from "./terms.js";

/** How a translation of terms treats the functions that they call. */
interface Redefinition {
  /** The counterpart of each function that has been translated so far. */
  readonly counterparts: WeakMap<RecursiveFunction, RecursiveFunction>;
  declare(original: RecursiveFunction): RecursiveFunction;
  /** Called once all counterparts are declared, since a body may call any of them. */
  define(original: RecursiveFunction): Definition;
}

/** Gives a defined counterpart to every function that the terms reach, or, if it throws, to none. */
export function redefineReachable(roots: Iterable<Term>, redefinition: Redefinition): void {
  const { counterparts } = redefinition;
  const missing = [...reachableDefinitions(roots)].filter((symbol) => !counterparts.has(symbol));
  const declared = missing.map((symbol) => redefinition.declare(symbol));
  missing.forEach((symbol, index) => counterparts.set(symbol, declared[index]));

  try {
    const definitions = missing.map((symbol) => redefinition.define(symbol));
    defineRecursively(new Map(declared.map((symbol, index) => [symbol, definitions[index]])));
  } catch (error) {
    for (const symbol of missing) counterparts.delete(symbol);
    throw error;
  }
}
