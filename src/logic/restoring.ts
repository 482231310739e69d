/** Leads back from the terms and the models of a `Renaming` to the sorts that the user wrote. */
import { reachableBodies } from "./call-graph.js";
import { entryOf } from "./containers.js";
import { defaultValue } from "./default-values.js";
import { type Model, valueOfConstant } from "./model.js";
import { applySort, type Sort } from "./sorts.js";
import {
  type Constructor,
  constructorsOf,
  type Definition,
  type FunctionSymbol,
  type Selector,
  type Tester,
} from "./symbols.js";
import {
  binder,
  call,
  isNil,
  newVariable,
  nil,
  operation,
  type Term,
  type Variable,
} from "./terms.js";
import { foldTerm, freeVariables, subterms } from "./traversal.js";
import { bagValue, countsOf, isValue, membersOf, setValue } from "./values.js";

/** What each copy was made from. A constant may stand for a value. */
export class Originals {
  readonly sorts = new WeakMap<Sort, Sort>();
  readonly variables = new WeakMap<Variable, Term>();
  readonly functions = new WeakMap<FunctionSymbol, FunctionSymbol>();
}

/** A renaming whose result may be renamed again needs a record of its own, or both would be undone. */
export const ORIGINALS = new Originals();

/** The same constructor, selector or tester in a copy of its datatype, or in the original. */
export function sameIn(datatype: Sort, symbol: Constructor | Selector | Tester): FunctionSymbol {
  const owner = symbol.kind === "constructor" ? symbol : symbol.owner;
  const counterpart = constructorsOf(datatype)[constructorsOf(owner.range).indexOf(owner)];

  if (symbol.kind === "constructor") return counterpart;
  return symbol.kind === "tester" ? counterpart.tester : counterpart.selectors[symbol.position];
}

export function restoreSort(sort: Sort, originals = ORIGINALS): Sort {
  if (sort.operands.length === 0) return originals.sorts.get(sort) ?? sort;
  const operands = sort.operands.map((operand) => restoreSort(operand, originals));
  return applySort(sort.symbol, operands, sort.indices);
}

function restoreSymbol(symbol: FunctionSymbol, originals = ORIGINALS): FunctionSymbol {
  switch (symbol.kind) {
    case "constructor":
      return sameIn(restoreSort(symbol.range, originals), symbol);
    case "selector":
    case "tester":
      return sameIn(restoreSort(symbol.owner.range, originals), symbol);
    default:
      return originals.functions.get(symbol) ?? symbol;
  }
}

/** A variable that a procedure has made gets its original here. */
function restoreVariable(variable: Variable, originals: Originals): Term {
  const sort = restoreSort(variable.sort, originals);
  if (sort === variable.sort) return variable;
  if (isNil(variable)) return nil(sort);
  return entryOf(originals.variables, variable, () => newVariable(variable.name, sort));
}

/** The value that a constant of a renamed formula stands for, if it stands for one. */
export function valueBehind(constant: Variable): Term | undefined {
  const original = ORIGINALS.variables.get(constant);
  return original?.kind === "variable" ? undefined : original;
}

/** Gives, for a value of a sort that has replaced another, a value of that other sort. */
type ValueMap = (term: Term) => Term | undefined;

export function restorer(valueOf?: ValueMap, originals = ORIGINALS): (term: Term) => Term {
  const memo = new Map<Term, Term>();
  const combine = (term: Term, operands: Term[]): Term => rebuild(term, operands, originals);
  return (term) => foldTerm(term, combine, memo, valueOf);
}

function rebuild(term: Term, operands: Term[], originals: Originals): Term {
  switch (term.kind) {
    case "literal":
    case "element":
      return term;
    case "variable":
      return restoreVariable(term, originals);
    case "call":
      return call(restoreSymbol(term.symbol, originals), operands);
    case "binder": {
      const variables = term.variables.map((one) => restoreVariable(one, originals)) as Variable[];
      return binder(term.binder, variables, operands[0], operands.slice(1), term.hints);
    }
    case "operation": {
      const result = operation(
        term.operator,
        operands,
        restoreSort(term.sort, originals),
        term.indices,
      );

      // The members of a value are sorted, and their order may have changed.
      if (term.operator === "set.union" && isValue(term)) {
        return setValue(result.sort, membersOf(result));
      }
      const isBag = term.operator === "bag.union_disjoint" && isValue(term);
      return isBag ? bagValue(result.sort, countsOf(result)) : result;
    }
  }
}

/** Copies plain data, such as a proof, with each term and symbol in it restored. */
export function restoreWithin<Data>(data: Data): Data {
  const restore = restorer();
  const copies = new Map<object, Record<string, unknown>>();

  const copyOf = (item: unknown): unknown => {
    if (typeof item !== "object" || item === null) return item;
    if ("operands" in item) return restore(item as Term);
    if ("domain" in item) return restoreSymbol(item as FunctionSymbol);
    return entryOf(copies, item, () => (Array.isArray(item) ? [] : {}) as Record<string, unknown>);
  };

  const result = copyOf(data);
  for (const [source, copy] of copies) {
    for (const [key, item] of Object.entries(source)) copy[key] = copyOf(item);
  }
  return result as Data;
}

/**
 * From a model of renamed formulas to one of the originals. What the model leaves to a default is
 * spelt out, since the defaults of the two sorts need not correspond.
 */
export function restoreModel(
  model: Model,
  renamed: readonly Term[],
  valueOf: ValueMap,
  originals = ORIGINALS,
): Model {
  const restore = restorer(valueOf, originals);
  const roots = [...renamed, ...reachableBodies(renamed)];

  const constants = new Map<Variable, Term>();
  for (const constant of freeVariables(roots)) {
    const original = restore(constant);
    if (original.kind !== "variable") continue;
    constants.set(original, restore(valueOfConstant(model, constant)));
  }

  const functions = new Map<FunctionSymbol, Definition>();
  for (const symbol of openSymbolsIn(roots)) {
    const { parameters, body } = model.functions.get(symbol) ?? defaultDefinition(symbol);
    functions.set(restoreSymbol(symbol, originals), {
      parameters: parameters.map(restore) as Variable[],
      body: restore(body),
    });
  }

  const heap = model.heap.map(({ location, content }) => {
    return { location: restore(location), content: restore(content) };
  });
  return { ...model, constants, functions, heap };
}

/** The symbols whose meaning a model gives. */
function openSymbolsIn(roots: readonly Term[]): Set<FunctionSymbol> {
  const symbols = subterms(roots).flatMap((term) => (term.kind === "call" ? [term.symbol] : []));
  return new Set(symbols.filter(({ kind }) => kind === "declared" || kind === "selector"));
}

function defaultDefinition({ domain, range }: FunctionSymbol): Definition {
  return { parameters: domain.map((sort) => newVariable("x", sort)), body: defaultValue(range) };
}
