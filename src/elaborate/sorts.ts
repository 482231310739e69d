/** Sort expressions. */
import type { ParserRuleContext } from "antlr4ng";
import { InputError } from "../logic/diagnostics.js";
import type { Sort } from "../logic/sorts.js";
import type { SortContext } from "../syntax/generated/SmtLibParser.js";
import { at, errorAt } from "../syntax/source-errors.js";
import { describeUnknown, showName } from "../syntax/suggestions.js";
import { nameOf } from "../syntax/tokens.js";
import { INDEXED_SORTS, SORTS } from "./builtins.js";
import { withoutEscape } from "./escapes.js";
import type { Environment } from "./environment.js";
import { isPlainName } from "./foreign.js";
import { smallNumeral } from "./lexemes.js";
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
  if (node._indices.length > 0) return indexedSort(node, name, environment);

  const local = node._operands.length === 0 ? locals?.get(name) : undefined;
  if (local !== undefined) return local;

  const rule = environment.sorts.get(name) ?? SORTS.get(withoutEscape(name));
  if (rule === undefined) {
    const foreign = foreignSort(node, environment, locals);
    if (foreign !== undefined) return foreign;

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

export function requireSortName(symbol: ParserRuleContext, { sorts }: Environment): void {
  const name = nameOf(symbol);
  if (sorts.has(name) || SORTS.has(withoutEscape(name))) return;
  throw errorAt(
    symbol,
    "unknown-name",
    describeUnknown("sort", name, [...sorts.keys(), ...SORTS.keys()]),
  );
}

function foreignSort(
  node: SortContext,
  environment: Environment,
  locals?: LocalSorts,
): Sort | undefined {
  const { languages } = environment;
  const name = nameOf(node._name!);
  if (languages === undefined || !isPlainName(name)) return undefined;

  const operands = node._operands.map((operand) => elaborateSort(operand, environment, locals));
  return languages.sort(name, node._indices.map(smallNumeral), operands);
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

function indexedSort(node: SortContext, name: string, environment: Environment): Sort {
  const indices = node._indices;
  const make = INDEXED_SORTS.get(name);
  if (make === undefined) {
    const foreign = foreignSort(node, environment);
    if (foreign !== undefined) return foreign;

    throw errorAt(
      node,
      "unknown-name",
      describeUnknown("indexed sort", name, INDEXED_SORTS.keys()),
    );
  }

  if (indices.length === make.length) return at(node, () => make(...indices.map(smallNumeral)));
  throw errorAt(node, "arity", `the sort ${name} takes ${counted(make.length, "numeral")}`);
}
