/** What makes a `Model` a model at all, whatever the assertions. Each check gives a fault, if any. */
import { addressOfValue, isLinearSort } from "../../logic/blocks.js";
import type { Cell, Layer, Model, Run } from "../../logic/model.js";
import { printSort, printTerm } from "../../logic/printer.js";
import { BOOL, INT, type Sort } from "../../logic/sorts.js";
import { isNil, isSpatial, nil, type Term, type Variable } from "../../logic/terms.js";
import { freeVariables, subterms } from "../../logic/traversal.js";
import { isValue } from "../../logic/values.js";
import { hasShares } from "../../logic/shares.js";
import { rationalOf } from "../../logic/numerals.js";
import type { Scope } from "./scope.js";

export function faultOfValues(model: Model): string | undefined {
  for (const [{ name, sort }, value] of model.constants) {
    if (!isClosed(value, sort)) return `${name} is given no value of sort ${printSort(sort)}`;
  }

  for (const [{ kind, name, domain, range }, { parameters, body }] of model.functions) {
    const fitsDomain =
      parameters.length === domain.length &&
      parameters.every(({ sort }, position) => sort === domain[position]);
    const isProper =
      kind === "abstract" ? isClosedFormula(body, parameters) : isClosed(body, range, parameters);
    if (!fitsDomain || !isProper) return `${name} is defined wrongly`;
  }

  for (const [division, value] of model.divisionsByZero ?? []) {
    if (value.sort !== division.sort || !isValue(value))
      return `${printTerm(division)} has no value`;
  }

  const hasOpenCell = model.heap.some(({ location, content }) => {
    return !isClosed(location, location.sort) || !isClosed(content, content.sort);
  });
  return hasOpenCell ? "a cell is not made of values" : faultOfElements(model);
}

/** A procedure may use elements as tokens for any sort, but only a declared sort has such values. */
function faultOfElements({ constants, functions, heap, universe }: Model): string | undefined {
  const token = subterms([
    ...constants.values(),
    ...[...functions.values()].map(({ body }) => body),
    ...heap.flatMap(({ location, content }) => [location, content]),
  ]).find((term) => {
    if (term.kind !== "element") return false;
    const size = universe?.get(term.sort) ?? Infinity;
    return term.sort.symbol.kind !== "uninterpreted" || term.index >= size;
  });
  return token && `${printTerm(token)} is no value of sort ${printSort(token.sort)}`;
}

/** Sorts that only a backend knows have no canonical values, so any closed pure term will do. */
function isClosed(term: Term, sort: Sort, parameters: readonly Variable[] = []): boolean {
  if (term.sort !== sort) return false;
  if (isValue(term)) return true;

  const callsDeclared = subterms([term]).some((subterm) => {
    return subterm.kind === "call" && subterm.symbol.kind === "declared";
  });
  const isBound = (variable: Variable): boolean => parameters.includes(variable);
  return !isSpatial(term) && !callsDeclared && [...freeVariables([term])].every(isBound);
}

/** The meaning of an abstract predicate speaks of the heap, of its parameters and of nil alone. */
function isClosedFormula(body: Term, parameters: readonly Variable[]): boolean {
  const callsUndefined = subterms([body]).some((term) => {
    return (
      term.kind === "call" && !["constructor", "selector", "tester"].includes(term.symbol.kind)
    );
  });
  const isBound = (variable: Variable): boolean => parameters.includes(variable) || isNil(variable);
  return body.sort === BOOL && !callsUndefined && [...freeVariables([body])].every(isBound);
}

export function faultOfShares(
  pieces: readonly (Cell | Run)[],
  layers: readonly Layer[],
): string | undefined {
  for (const { share } of pieces) {
    if (share === undefined) continue;
    if (!hasShares(layers)) return "a cell has a share, but the heap has none";

    const { numerator = 0n, denominator = 0n } = rationalOf(share) ?? {};
    if (numerator <= 0n || numerator > denominator) return `${printTerm(share)} is no share`;
  }
  return undefined;
}

/** Precondition: the cells are reduced. */
export function faultOfHeap(
  cells: readonly Cell[],
  layers: readonly Layer[],
  scope: Scope,
): string | undefined {
  const allocated = layers.map(() => new Set<Term>());

  for (const { location, content } of cells) {
    const layer = layers.findIndex(
      (it) => it.location === location.sort && it.cell === content.sort,
    );
    const fault = (cause: string): string => `the cell at ${printTerm(location)} ${cause}`;

    if (layer < 0) return fault("is in no declared layer");
    if (!isValue(location)) return fault("has no value as its location");
    if (location === scope.reduce(nil(location.sort))) return fault("is at nil");
    if (allocated[layer].has(location)) return fault("is there twice");
    allocated[layer].add(location);
  }
  return undefined;
}

/** Precondition: the cells are reduced. */
export function faultOfRuns(
  runs: readonly Run[],
  cells: readonly Cell[],
  layers: readonly Layer[],
  scope: Scope,
): string | undefined {
  for (const [position, { sort, start, end, content }] of runs.entries()) {
    const fault = (cause: string): string => `the run at ${start} ${cause}`;
    const own = layers.filter(({ location }) => location === sort);
    const covers = (location: Term): boolean => {
      const address = location.sort === sort ? addressOfValue(location) : undefined;
      return address !== undefined && start <= address && address < end;
    };
    const meets = (run: Run): boolean => run.sort === sort && run.start < end && start < run.end;

    if (!isLinearSort(sort) || own.length !== 1 || own[0].cell !== content.sort) {
      return fault("is not in the only layer of integers or bit-vectors");
    }
    const isInSort = sort === INT || (start >= 0n && end < 1n << BigInt(sort.indices[0]));
    if (start >= end || !isInSort) return fault("has no proper ends");
    if (!isClosed(content, content.sort)) return fault("has no value as its content");
    if (covers(scope.reduce(nil(sort)))) return fault("covers nil");
    if (cells.some(({ location }) => covers(location)) || runs.slice(0, position).some(meets)) {
      return fault("overlaps other cells");
    }
  }
  return undefined;
}
