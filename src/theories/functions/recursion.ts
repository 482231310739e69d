/** What a function recurses on. */
import { entryOf } from "../../logic/containers.js";
import { INT } from "../../logic/sorts.js";
import { definitionOf, type RecursiveFunction } from "../../logic/symbols.js";
import { recursiveCallsOf } from "../../logic/termination.js";
import type { Term } from "../../logic/terms.js";
import { freeVariables, subterms } from "../../logic/traversal.js";
import { type FunctionCall, hasFunctionCall, isFunctionCall } from "../../logic/uninterpreted.js";

const knownPositions = new WeakMap<RecursiveFunction, number[]>();

/** The operands that a recursive call takes apart, or counts with under a guard. */
export function inspectedOperands({ symbol, operands }: FunctionCall): Term[] {
  return entryOf(knownPositions, symbol, () => positionsOf(symbol)).map((at) => operands[at]);
}

function positionsOf(symbol: RecursiveFunction): number[] {
  const calls = recursiveCallsOf(symbol);
  const guarded = freeVariables(calls.flatMap(({ guards }) => guards));
  const changed = calls
    .flatMap(({ term }) => term.operands)
    .filter(({ kind }) => kind !== "variable");

  return definitionOf(symbol).parameters.flatMap((parameter, position) => {
    const isInspected = changed.some((operand) => {
      if (parameter.sort !== INT) return operand !== parameter && wholeOf(operand) === parameter;
      return guarded.has(parameter) && operand.operands.includes(parameter) && operand.sort === INT;
    });
    return isInspected ? position : [];
  });
}

/** Some parameter grows from call to call, and is never looked into. */
export function accumulates(symbol: RecursiveFunction): boolean {
  const inspected = entryOf(knownPositions, symbol, () => positionsOf(symbol));
  const calls = recursiveCallsOf(symbol).filter(({ callee }) => callee === symbol);

  return definitionOf(symbol).parameters.some((parameter, position) => {
    return (
      !inspected.includes(position) &&
      calls.some(({ term }) => term.operands[position] !== parameter)
    );
  });
}

/** The term under all the selectors at the top. */
export function wholeOf(part: Term): Term {
  let term = part;
  while (term.kind === "call" && term.symbol.kind === "selector") term = term.operands[0];
  return term;
}

/** The calls outside all quantifiers, inner ones first. */
export function callsIn(terms: readonly Term[]): FunctionCall[] {
  return subterms(terms, (term) => term.kind !== "binder" && hasFunctionCall(term)).filter(
    isFunctionCall,
  );
}
