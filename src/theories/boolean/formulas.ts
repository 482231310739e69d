/** Questions about simplified formulas that several parts of the procedure ask. */
import { or } from "../../logic/builders.js";
import { tuplesOf } from "../../logic/containers.js";
import { openBinder, pairUp, substitute } from "../../logic/substitution.js";
import { TermCache } from "../../logic/term-cache.js";
import {
  type Binder,
  isOperation,
  isSpatial,
  type Operation,
  type Term,
  type Variable,
} from "../../logic/terms.js";
import { foldTerm, variablesBoundIn } from "../../logic/traversal.js";
import { FALSE } from "../../logic/values.js";
import { MAXIMUM_PATTERNS, patternsOf } from "./value-patterns.js";

export function isSplit(term: Term): term is Operation & { readonly operator: "sep" | "wsep" } {
  return isOperation(term, "sep") || isOperation(term, "wsep");
}

export function isConnective(term: Term): boolean {
  return isOperation(term, "and") || isOperation(term, "or") || isOperation(term, "not");
}

/** Whether a stronger operand at this position makes the formula weaker. */
export function flipsPolarity(formula: Term, position: number): boolean {
  return isOperation(formula, "not") || (isOperation(formula, "wand") && position === 0);
}

/** The locations of the points-to atoms among the terms. */
export function locationsIn(terms: readonly Term[]): Term[] {
  return terms.filter((term) => isOperation(term, "pto")).map((atom) => atom.operands[0]);
}

/** The variables of the binders among the terms. */
export function boundVariablesIn(terms: readonly Term[]): Set<Term> {
  return new Set(variablesBoundIn(terms));
}

/** The operands of nested splits of one kind. A split that occurs again stays whole. */
export function partsOf(split: Operation): Term[] {
  const parts: Term[] = [];
  const opened = new Set<Term>();
  const pending: Term[] = [split];

  for (let term = pending.pop(); term !== undefined; term = pending.pop()) {
    if (!isSplit(term) || term.operator !== split.operator || opened.has(term)) {
      parts.push(term);
      continue;
    }
    opened.add(term);
    for (const operand of term.operands.toReversed()) pending.push(operand);
  }
  return parts;
}

const determined = new TermCache<boolean>();

/** Whether every cell of every heap that satisfies the formula is one of its own points-to atoms. */
export function isDetermined(formula: Term): boolean {
  const combine = (term: Term, operands: boolean[]): boolean => {
    if (term.kind === "binder") return operands[0];
    if (isOperation(term, "and")) return operands.includes(true);
    if (isOperation(term, "or") || isSplit(term)) return !operands.includes(false);
    return isOperation(term, "emp") || isOperation(term, "pto");
  };
  return foldTerm(formula, combine, determined, (it) => (isSpatial(it) ? undefined : it === FALSE));
}

/** The body over new variables. One of a datatype gives way to variables for its fields. */
export function openByCases(quantifier: Binder): { variables: Variable[]; body: Term } {
  const patterns = quantifier.variables.map((variable) => patternsOf(variable.sort));
  const tuples = tuplesOf(patterns, MAXIMUM_PATTERNS);
  if (tuples === undefined) return openBinder(quantifier);

  const cases = tuples.map((tuple) => {
    const terms = tuple.map((pattern) => pattern.term);
    return substitute(quantifier.operands[0], pairUp(quantifier.variables, terms));
  });
  const variables = new Set(patterns.flat().flatMap((pattern) => pattern.variables));
  return { variables: [...variables], body: or(cases) };
}
