import { areIdentical, InternTable, mix, mixIdentifiers, nextIdentifier } from "./intern-table.js";

/** Sorts are hash-consed: two are the same sort exactly if they are the same object. */
export interface Sort {
  readonly id: number;
  readonly symbol: SortSymbol;
  readonly indices: readonly number[];
  readonly operands: readonly Sort[];
  /** Filled in by `featuresOfSort`, which each new term calls. */
  knownFeatures: number | undefined;
}

export interface SortSymbol {
  readonly id: number;
  /** A `parameter` is bound by `par` or `define-sort`, and never the sort of a term. */
  readonly kind: "builtin" | "uninterpreted" | "datatype" | "parameter";
  readonly name: string;
  readonly arity: number;
  /** Set once, after the symbol is made, because a datatype may mention itself. */
  datatype?: DatatypeDeclaration;
}

interface DatatypeDeclaration {
  readonly parameters: readonly Sort[];
  readonly constructors: readonly ConstructorDeclaration[];
  /** The datatypes of the same `declare-datatypes` command, this one included. */
  readonly group: readonly SortSymbol[];
}

export interface ConstructorDeclaration {
  readonly name: string;
  readonly fields: readonly { readonly name: string; readonly sort: Sort }[];
}

const sorts = new InternTable<Sort>();
const builtinSymbols = new Map<string, SortSymbol>();

export function newSortSymbol(kind: SortSymbol["kind"], name: string, arity = 0): SortSymbol {
  return { id: nextIdentifier(), kind, name, arity };
}

export function applySort(
  symbol: SortSymbol,
  operands: readonly Sort[] = [],
  indices: readonly number[] = [],
): Sort {
  const hash = mixIdentifiers(indices.reduce(mix, mix(0, symbol.id)), operands);
  const known = sorts.find(hash, (sort) => {
    if (sort.symbol !== symbol) return false;
    return areIdentical(sort.operands, operands) && areIdentical(sort.indices, indices);
  });
  if (known !== undefined) return known;

  const id = nextIdentifier();
  return sorts.add(hash, { id, symbol, indices, operands, knownFeatures: undefined });
}

export function builtinSort(
  name: string,
  operands: readonly Sort[] = [],
  indices: readonly number[] = [],
): Sort {
  const key = `${name} ${operands.length}`;
  const symbol = builtinSymbols.get(key) ?? newSortSymbol("builtin", name, operands.length);
  builtinSymbols.set(key, symbol);
  return applySort(symbol, operands, indices);
}

export const BOOL = builtinSort("Bool");
export const INT = builtinSort("Int");
export const REAL = builtinSort("Real");
export const STRING = builtinSort("String");
export const EXT_INT = builtinSort("ExtInt");

export function setSort(element: Sort): Sort {
  return builtinSort("Set", [element]);
}

export function bagSort(element: Sort): Sort {
  return builtinSort("Bag", [element]);
}

export function bitVectorSort(width: number): Sort {
  return builtinSort("BitVec", [], [width]);
}

export function isBuiltinSort(sort: Sort, name: string): boolean {
  return sort.symbol.kind === "builtin" && sort.symbol.name === name;
}

export function isSetSort(sort: Sort): boolean {
  return isBuiltinSort(sort, "Set");
}

export function isCollectionSort(sort: Sort): boolean {
  return isBagSort(sort) || isSetSort(sort);
}

export function isBagSort(sort: Sort): boolean {
  return isBuiltinSort(sort, "Bag");
}

/** The sort of the members of a bag or a set. */
export function elementSort(collection: Sort): Sort {
  return collection.operands[0];
}

export function substituteSort(sort: Sort, replacements: ReadonlyMap<Sort, Sort>): Sort {
  const replacement = replacements.get(sort);
  if (replacement !== undefined) return replacement;
  if (sort.operands.length === 0) return sort;

  const operands = sort.operands.map((operand) => substituteSort(operand, replacements));
  return applySort(sort.symbol, operands, sort.indices);
}

/** The sort, its operands and the sorts of its declared fields, transitively. */
export function componentSorts(root: Sort): ReadonlySet<Sort> {
  const found = new Set([root]);

  for (const sort of found) {
    for (const operand of sort.operands) found.add(operand);
    for (const constructor of sort.symbol.datatype?.constructors ?? []) {
      for (const field of constructor.fields) found.add(field.sort);
    }
  }
  return found;
}
