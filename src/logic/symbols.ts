import { nextIdentifier } from "./intern-table.js";
import type {
  AbstractPredicate,
  Constructor,
  DeclaredFunction,
  Definition,
  FunctionSymbol,
  RecursiveFunction,
  Selector,
  Signature,
  Tester,
  Variable,
} from "./nodes.js";
import {
  applySort,
  BOOL,
  type ConstructorDeclaration,
  newSortSymbol,
  type Sort,
  substituteSort,
} from "./sorts.js";

export type {
  AbstractPredicate,
  Constructor,
  DeclaredFunction,
  Definition,
  FunctionSymbol,
  RecursiveFunction,
  Selector,
  Tester,
};

/** A predicate that is to be found. Until then it is an abstract one. */
export interface UnknownPredicate {
  readonly symbol: AbstractPredicate;
  readonly parameters: readonly Variable[];
  /** A `frame` is one that `get-frame` has declared. */
  readonly role: "pre" | "post" | "frame";
  /** Whether a frame is just the part of a precondition that has not been read. */
  readonly isUntouched?: boolean;
}

export function newFunction(name: string, domain: readonly Sort[], range: Sort): DeclaredFunction {
  return { kind: "declared", id: nextIdentifier(), name, domain, range };
}

export function newAbstractPredicate(name: string, domain: readonly Sort[]): AbstractPredicate {
  return { kind: "abstract", id: nextIdentifier(), name, domain, range: BOOL };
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
