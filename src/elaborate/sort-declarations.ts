/** The commands that name sorts, and what datatypes share with them. */
import { newSortParameter } from "../logic/sort-parameters.js";
import {
  applySort,
  newSortSymbol,
  type Sort,
  type SortSymbol,
  substituteSort,
} from "../logic/sorts.js";
import type {
  DeclareSortContext,
  DeclareSortParameterContext,
  DefineSortContext,
  SymbolContext,
} from "../syntax/generated/SmtLibParser.js";
import { at } from "../syntax/source-errors.js";
import { nameOf } from "../syntax/tokens.js";
import type { Environment } from "./environment.js";
import { distinctNames, smallNumeral } from "./lexemes.js";
import { elaborateSort } from "./sorts.js";

export function sortParameters(symbols: readonly SymbolContext[]): Map<string, Sort> {
  const names = distinctNames(symbols);
  return new Map(names.map((name) => [name, applySort(newSortSymbol("parameter", name))]));
}

/** Declares a sort that is different from all others. */
export function addSortSymbol(
  node: SymbolContext,
  kind: "uninterpreted" | "datatype",
  arity: number,
  environment: Environment,
): SortSymbol {
  const symbol = newSortSymbol(kind, nameOf(node), arity);
  const apply = (operands: readonly Sort[]): Sort => applySort(symbol, operands);

  at(node, () => environment.addSort(symbol.name, { arity, apply }));
  return symbol;
}

export function declareSort(node: DeclareSortContext, environment: Environment): void {
  const arity = node._arity ? smallNumeral(node._arity) : 0;
  addSortSymbol(node._name!, "uninterpreted", arity, environment);
}

export function declareSortParameter(
  { _name }: DeclareSortParameterContext,
  environment: Environment,
): void {
  const sort = newSortParameter(nameOf(_name!));
  at(_name!, () => environment.addSort(sort.symbol.name, { arity: 0, apply: () => sort }));
}

export function defineSort(node: DefineSortContext, environment: Environment): void {
  const locals = sortParameters(node._parameters);
  const parameters = [...locals.values()];
  const body = elaborateSort(node._body!, environment, locals);

  const apply = (operands: readonly Sort[]): Sort => {
    if (operands.length === 0) return body;
    return substituteSort(body, new Map(parameters.map((name, index) => [name, operands[index]])));
  };
  at(node._name!, () => environment.addSort(nameOf(node._name!), { arity: locals.size, apply }));
}
