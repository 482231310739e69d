/** How proofs and explanations print terms, with the variables that the procedure has made up. */
import { type Notation, PLAIN_NOTATION, printSort, printTerm } from "../../logic/printer.js";
import { printSymbol } from "../../logic/s-expression.js";
import type { Sort } from "../../logic/sorts.js";
import { isNil, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";

const auxiliaries = new WeakSet<Variable>();

/** A variable of the procedure's own, which a proof shows with a number. */
export function auxiliaryVariable(name: string, sort: Sort): Variable {
  const variable = newVariable(name, sort);
  auxiliaries.add(variable);
  return variable;
}

/** With `let`, because an atom's operands may share subterms. It makes no name that the terms have. */
export function newPrinter(terms: readonly Term[]): (term: Term) => string {
  const taken = new Set<string>();
  for (const term of subterms(terms)) {
    if (term.kind === "call") taken.add(term.symbol.name);
    if (term.kind === "variable") taken.add(term.name);
  }
  const apart = (name: string): string => (taken.has(name) ? apart(`${name}!`) : name);

  const numbers = new Map<Variable, number>();
  let abbreviations = 0;

  const notation: Notation = {
    ...PLAIN_NOTATION,
    newAbbreviation: () => apart(`?${++abbreviations}`),
    variable(variable) {
      if (isNil(variable)) return `(as nil ${printSort(variable.sort)})`;
      if (!auxiliaries.has(variable)) return PLAIN_NOTATION.variable(variable);

      if (!numbers.has(variable)) numbers.set(variable, numbers.size + 1);
      return printSymbol(apart(`${variable.name}!${numbers.get(variable)}`));
    },
  };
  return (term) => printTerm(term, notation);
}
