import { constantsOfDefinitions, reachableDefinitions } from "../logic/call-graph.js";
import { defaultValue } from "../logic/default-values.js";
import { Feature, hasFeature } from "../logic/features.js";
import { definitionOf, type FunctionSymbol } from "../logic/symbols.js";
import type { Term, Variable } from "../logic/terms.js";
import { foldTerm, freeVariables, subterms, variablesBoundIn } from "../logic/traversal.js";
import { isValue } from "../logic/values.js";

/** What some terms speak of, with the recursive definitions that they reach. */
export interface Vocabulary {
  readonly constants: ReadonlySet<Variable>;
  /** Applications whose result the theories may leave open, with no bound variable in them. */
  readonly closedApplications: readonly Term[];
  readonly functions: ReadonlySet<FunctionSymbol>;
  /** The declared functions that are applied to bound variables. */
  readonly quantifiedFunctions: readonly FunctionSymbol[];
}

const DIVISIONS = new Set(["div", "mod", "/"]);

export function vocabularyOf(roots: readonly Term[]): Vocabulary {
  const symbols = reachableDefinitions(roots);
  const definitions = [...symbols].map(definitionOf);
  const constants = new Set([...freeVariables(roots), ...constantsOfDefinitions(symbols)]);
  const bound = new Set<Term>(definitions.flatMap(({ parameters }) => parameters));

  const terms = subterms([...roots, ...definitions.map(({ body }) => body)]);
  for (const variable of variablesBoundIn(terms)) bound.add(variable);

  const applications = terms.filter(isUnderspecified);
  const isClosed = closedness((variable) => constants.has(variable));
  const isFixed = closedness((variable) => !bound.has(variable));
  return {
    constants,
    closedApplications: applications.filter(isClosed),
    functions: declaredFunctionsOf(applications),
    quantifiedFunctions: [...declaredFunctionsOf(applications.filter((term) => !isFixed(term)))],
  };
}

function isUnderspecified(term: Term): boolean {
  if (term.kind === "operation") {
    if (!DIVISIONS.has(term.operator)) return false;
    return !isValue(term.operands[1]) || isZero(term.operands[1]);
  }
  return term.kind === "call" && ["declared", "selector"].includes(term.symbol.kind);
}

export function isZero(value: Term): boolean {
  return value === defaultValue(value.sort);
}

function declaredFunctionsOf(applications: readonly Term[]): Set<FunctionSymbol> {
  const symbols = applications.flatMap((term) => (term.kind === "call" ? [term.symbol] : []));
  return new Set(symbols.filter((symbol) => symbol.kind === "declared"));
}

/** A test of whether all free variables of a term are constants. */
function closedness(isConstant: (variable: Variable) => boolean): (term: Term) => boolean {
  const memo = new Map<Term, boolean>();
  const shortcut = (term: Term): boolean | undefined => {
    if (!hasFeature(term, Feature.variable)) return true;
    if (term.kind === "variable") return isConstant(term);
    return term.kind === "binder" ? [...freeVariables([term])].every(isConstant) : undefined;
  };
  return (term) => foldTerm(term, (_, operands) => operands.every(Boolean), memo, shortcut);
}
