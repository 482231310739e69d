/**
 * Builds a `Model` from a backend's. Constants get their values. Where SMT-LIB leaves a result open
 * (a declared function, a selector at the wrong constructor, a division by zero), the values of the
 * closed applications make a table. A function that is also applied to bound variables has no such
 * table, and gets the backend's own definition.
 */
import type { Budget } from "../logic/budget.js";
import { and, equal, ite } from "../logic/builders.js";
import { Feature, hasFeature } from "../logic/features.js";
import type { Model } from "../logic/model.js";
import { type Definition, definitionOf, type FunctionSymbol } from "../logic/symbols.js";
import { type Call, newVariable, type Term, type Variable, withOperands } from "../logic/terms.js";
import {
  constantsOfDefinitions,
  foldTerm,
  freeVariables,
  reachableDefinitions,
  subterms,
} from "../logic/traversal.js";
import { defaultValue, isValue } from "../logic/values.js";
import type { LiveModel } from "./live-model.js";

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
  for (const term of terms) {
    if (term.kind === "binder") for (const variable of term.variables) bound.add(variable);
  }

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

function isZero(value: Term): boolean {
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

export async function buildModel(
  vocabulary: Vocabulary,
  live: LiveModel,
  budget: Budget,
): Promise<Model> {
  const { constants, closedApplications, quantifiedFunctions } = vocabulary;
  const operands = closedApplications.flatMap((application) => application.operands);
  const terms = [...constants, ...closedApplications, ...operands];

  const readings = await live.read(terms, budget);
  const values = new Map(terms.map((term, index) => [term, readings[index].value]));
  const valueOf = (term: Term): Term => values.get(term) as Term;

  const tables = new Map<FunctionSymbol, Map<Term, Term>>();
  const divisionsByZero = new Map<Term, Term>();
  for (const application of closedApplications) {
    budget.tick();
    const point = withOperands(application, application.operands.map(valueOf));

    if (point.kind !== "call") {
      if (isZero(point.operands[1])) divisionsByZero.set(point, valueOf(application));
    } else if (!selectsField(point)) {
      const table = tables.get(point.symbol) ?? new Map<Term, Term>();
      tables.set(point.symbol, table.set(point, valueOf(application)));
    }
  }

  const functions = new Map(
    [...tables].map(([symbol, table]) => [symbol, tabulate(symbol, table)]),
  );
  if (quantifiedFunctions.length > 0) {
    const definitions = await live.definitions(quantifiedFunctions, budget);
    for (const [symbol, definition] of definitions) functions.set(symbol, definition);
  }

  const constantValues = new Map([...constants].map((constant) => [constant, valueOf(constant)]));
  return { constants: constantValues, functions, divisionsByZero, heap: [] };
}

function selectsField({ symbol, operands: [record] }: Call): boolean {
  return symbol.kind === "selector" && record.kind === "call" && record.symbol === symbol.owner;
}

/** The function with these results at these applications to values, and the default elsewhere. */
export function tabulate(symbol: FunctionSymbol, table: ReadonlyMap<Term, Term>): Definition {
  const parameters = symbol.domain.map((sort, index) => newVariable(`x!${index}`, sort));
  const fallback = defaultValue(symbol.range);
  let body = fallback;

  for (const [{ operands }, result] of [...table].reverse()) {
    if (result === fallback) continue;

    const matches = parameters.map((parameter, index) => equal(parameter, operands[index]));
    body = ite(and(matches), result, body);
  }
  return { parameters, body };
}
