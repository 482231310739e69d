/** Recursive functions without their definitions, which a backend cannot then unfold for ever. */
import { entryOf } from "./containers.js";
import { Feature, hasFeature } from "./features.js";
import {
  type DeclaredFunction,
  type FunctionSymbol,
  newFunction,
  type RecursiveFunction,
} from "./symbols.js";
import { type Call, call, newVariable, type Term, withOperands } from "./terms.js";
import { foldTerm } from "./traversal.js";

export type FunctionCall = Call & { readonly symbol: RecursiveFunction };

const counterparts = new WeakMap<FunctionSymbol, DeclaredFunction>();
const constants = new WeakMap<FunctionSymbol, Term>();

export function isFunctionCall(term: Term): term is FunctionCall {
  return term.kind === "call" && term.symbol.kind === "recursive";
}

export function hasFunctionCall(term: Term): boolean {
  return hasFeature(term, Feature.recursive);
}

/** If the result is unsatisfiable, so are the formulas. */
export function uninterpreted(formulas: readonly Term[]): Term[] {
  const combine = (term: Term, operands: Term[]): Term => {
    if (!isFunctionCall(term)) return withOperands(term, operands);

    const { symbol } = term;
    const { name, domain, range } = symbol;
    if (domain.length === 0) return entryOf(constants, symbol, () => newVariable(name, range));
    return call(
      entryOf(counterparts, symbol, () => newFunction(name, domain, range)),
      operands,
    );
  };

  const memo = new Map<Term, Term>();
  const shortcut = (term: Term): Term | undefined => (hasFunctionCall(term) ? undefined : term);
  return formulas.map((formula) => foldTerm(formula, combine, memo, shortcut));
}
