/** Sort expressions, and the commands that name sorts. */
import type { Token } from "antlr4ng";
import { InputError } from "../logic/diagnostics.js";
import {
  applySort,
  newSortSymbol,
  type Sort,
  type SortSymbol,
  substituteSort,
} from "../logic/sorts.js";
import type {
  DeclareSortContext,
  DefineSortContext,
  SortContext,
  SymbolContext,
} from "../syntax/generated/SmtLibParser.js";
import { at, errorAt } from "../syntax/source-errors.js";
import { describeUnknown, showName } from "../syntax/suggestions.js";
import { nameOf } from "../syntax/tokens.js";
import { INDEXED_SORTS, SORTS } from "./builtins.js";
import type { Environment } from "./environment.js";
import { distinctNames, smallNumeral } from "./lexemes.js";
import { counted } from "./operator-use.js";

/** Sorts are printed as trees, and each `define-sort` or parametric constructor can double the one before. */
const MAXIMUM_SORT_SIZE = 1000;

/** Names that hide the environment's sorts within one declaration. */
export type LocalSorts = ReadonlyMap<string, Sort>;

export function elaborateSort(
  node: SortContext,
  environment: Environment,
  locals?: LocalSorts,
): Sort {
  const name = nameOf(node._name!);
  if (node._indices.length > 0) return indexedSort(node, name, node._indices);

  const local = node._operands.length === 0 ? locals?.get(name) : undefined;
  if (local !== undefined) return local;

  const rule = environment.sorts.get(name) ?? SORTS.get(name);
  if (rule === undefined) {
    const known = [...(locals?.keys() ?? []), ...environment.sorts.keys(), ...SORTS.keys()];
    throw errorAt(node._name!, "unknown-name", describeUnknown("sort", name, known));
  }

  const { length } = node._operands;
  if (length < rule.arity || (length > rule.arity && !rule.takesMore)) {
    const cause = `the sort ${showName(name)} takes ${counted(rule.arity, "operand")}, not ${length}`;
    throw errorAt(node, "arity", cause);
  }

  const operands = node._operands.map((operand) => elaborateSort(operand, environment, locals));
  const sort = rule.apply(operands, environment);
  if (length > 0) at(node, () => requireModestSize(sort));
  return sort;
}

/** Whether this is the 2014 dialect's `Space`, which once read cannot be told from `Bool`. */
export function isSpace(node: SortContext, { sorts }: Environment): boolean {
  return nameOf(node._name!) === "Space" && node._operands.length === 0 && !sorts.has("Space");
}

/** For a sort that is written, or is inferred for a term. */
export function requireModestSize(sort: Sort): void {
  if (sizeOf(sort) <= MAXIMUM_SORT_SIZE) return;

  const cause = `written out, this sort has more than ${MAXIMUM_SORT_SIZE} symbols`;
  throw new InputError("limit", cause);
}

const sizes = new WeakMap<Sort, number>();

function sizeOf(sort: Sort): number {
  if (sort.operands.length === 0) return 1;

  const size = sizes.get(sort) ?? sort.operands.reduce((sum, part) => sum + sizeOf(part), 1);
  sizes.set(sort, size);
  return size;
}

function indexedSort(node: SortContext, name: string, indices: readonly Token[]): Sort {
  const make = INDEXED_SORTS.get(name);
  if (make === undefined) {
    throw errorAt(
      node,
      "unknown-name",
      describeUnknown("indexed sort", name, INDEXED_SORTS.keys()),
    );
  }

  if (indices.length === make.length) return at(node, () => make(...indices.map(smallNumeral)));
  throw errorAt(node, "arity", `the sort ${name} takes ${counted(make.length, "numeral")}`);
}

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
