/**
 * Builds a `Model` from a backend's. Constants get their values. Where SMT-LIB leaves a result open
 * (a declared function, a selector at the wrong constructor, a division by zero), the values of the
 * closed applications make a table. A function that is also applied to bound variables has no such
 * table, and gets the backend's own definition.
 */
import type { Budget } from "../logic/budget.js";
import { and, equal, ite } from "../logic/builders.js";
import { entryOf } from "../logic/containers.js";
import { defaultValue } from "../logic/default-values.js";
import type { Model } from "../logic/model.js";
import type { Definition, FunctionSymbol } from "../logic/symbols.js";
import { type Call, newVariable, type Term, withOperands } from "../logic/terms.js";
import type { LiveModel } from "./live-model.js";
import { isZero, type Vocabulary } from "./vocabulary.js";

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
      entryOf(tables, point.symbol, () => new Map()).set(point, valueOf(application));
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
