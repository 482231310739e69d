import { nextIdentifier } from "./intern-table.js";
import {
  applySort,
  BOOL,
  type ConstructorDeclaration,
  newSortSymbol,
  type Sort,
  substituteSort,
} from "./sorts.js";
import type { Term, Variable } from "./terms.js";

/** A function that is not built in. Identity is by object: a name is only for printing. */
export type FunctionSymbol = DeclaredFunction | RecursiveFunction | Constructor | Selector | Tester;

interface Signature {
  readonly id: number;
  readonly name: string;
  readonly domain: readonly Sort[];
  readonly range: Sort;
}

/** An uninterpreted function with at least one operand. A declared constant is a `Variable`. */
export interface DeclaredFunction extends Signature {
  readonly kind: "declared";
}

export interface Definition {
  readonly parameters: readonly Variable[];
  readonly body: Term;
}

/**
 * A `predicate` is the least fixed point of its definition. A `recursive` function has its SMT-LIB
 * meaning. A body may mention declared constants besides its parameters.
 */
export interface RecursiveFunction extends Signature {
  readonly kind: "predicate" | "recursive";
  /** Set once, by `defineRecursively`, because a body mentions its own symbol. */
  definition?: Definition;
  /** The features of all bodies that were defined together with this one. */
  features: number;
}

export interface Constructor extends Signature {
  readonly kind: "constructor";
  readonly selectors: readonly Selector[];
  readonly tester: Tester;
}

export interface Selector extends Signature {
  readonly kind: "selector";
  readonly owner: Constructor;
  readonly position: number;
}

/** `(_ is C)`. Its name is that of its constructor. */
export interface Tester extends Signature {
  readonly kind: "tester";
  readonly owner: Constructor;
}

export function newFunction(name: string, domain: readonly Sort[], range: Sort): DeclaredFunction {
  return { kind: "declared", id: nextIdentifier(), name, domain, range };
}

export function newRecursiveFunction(
  kind: RecursiveFunction["kind"],
  name: string,
  domain: readonly Sort[],
  range: Sort,
): RecursiveFunction {
  return { kind, id: nextIdentifier(), name, domain, range, features: 0 };
}

export function defineRecursively(group: ReadonlyMap<RecursiveFunction, Definition>): void {
  let features = 0;
  for (const { body } of group.values()) features |= body.features;

  for (const [symbol, definition] of group) {
    symbol.definition = definition;
    symbol.features = features;
  }
}

export function definitionOf(symbol: RecursiveFunction): Definition {
  if (symbol.definition === undefined) throw new Error(`${symbol.name} has no definition yet`);
  return symbol.definition;
}

const instantiatedConstructors = new WeakMap<Sort, readonly Constructor[]>();

/** The constructors of a datatype at this instance of its parameters; none for any other sort. */
export function constructorsOf(sort: Sort): readonly Constructor[] {
  const { datatype } = sort.symbol;
  if (datatype === undefined) return [];

  const known = instantiatedConstructors.get(sort);
  if (known !== undefined) return known;

  const instance = new Map(datatype.parameters.map((name, index) => [name, sort.operands[index]]));
  const constructors = datatype.constructors.map(({ name, fields }) => {
    const domain = fields.map((field) => substituteSort(field.sort, instance));
    const fieldNames = fields.map((field) => field.name);
    return newConstructor(name, fieldNames, domain, sort);
  });

  instantiatedConstructors.set(sort, constructors);
  return constructors;
}

function newConstructor(
  name: string,
  fieldNames: readonly string[],
  domain: readonly Sort[],
  range: Sort,
): Constructor {
  const signature = (label: string, result: Sort): Signature => {
    return { id: nextIdentifier(), name: label, domain: [range], range: result };
  };

  const selectors: Selector[] = [];
  const owner: Constructor = {
    kind: "constructor",
    id: nextIdentifier(),
    name,
    domain,
    range,
    selectors,
    get tester(): Tester {
      return tester;
    },
  };
  const tester: Tester = { kind: "tester", ...signature(name, BOOL), owner };

  fieldNames.forEach((field, position) => {
    selectors.push({ kind: "selector", ...signature(field, domain[position]), owner, position });
  });
  return owner;
}

export function isRecursiveFunction(symbol: FunctionSymbol): symbol is RecursiveFunction {
  return symbol.kind === "predicate" || symbol.kind === "recursive";
}

/** The only constructor of a new datatype, which has its name. */
export function newRecord(name: string, fields: ConstructorDeclaration["fields"]): Constructor {
  const symbol = newSortSymbol("datatype", name);
  symbol.datatype = { parameters: [], constructors: [{ name, fields }], group: [symbol] };
  return constructorsOf(applySort(symbol))[0];
}
