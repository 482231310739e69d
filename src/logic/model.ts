import { defaultValue } from "./default-values.js";
import type { Sort } from "./sorts.js";
import type { Definition, FunctionSymbol } from "./symbols.js";
import type { Term, Variable } from "./terms.js";

/** One pair of `declare-heap`. A location sort with several layers has several of these. */
export interface Layer {
  readonly location: Sort;
  readonly cell: Sort;
  /** Each cell has a share in (0, 1]. All layers of a heap agree on this. */
  readonly hasShares?: boolean;
}

export function hasOverlaidLayers(layers: readonly Layer[]): boolean {
  return new Set(layers.map(({ location }) => location)).size < layers.length;
}

/** Both parts are values, and the sort of the content picks the layer. */
export interface Cell {
  readonly location: Term;
  readonly content: Term;
  /** A real value between 0 and 1. A whole cell has none. */
  readonly share?: Term;
}

/** The cells from `start` up to `end`, all with one content. Their sort has one layer. */
export interface Run {
  readonly sort: Sort;
  readonly start: bigint;
  /** Above `start`, and itself a value of the sort. */
  readonly end: bigint;
  readonly content: Term;
  /** As for a cell. */
  readonly share?: Term;
  /** Any other contents would give a model too. */
  readonly isArbitrary?: boolean;
}

/** A model is total: a constant or a function that it leaves out takes the default of its sort. */
export interface Model {
  /** The values of constants, nil among them. */
  readonly constants: ReadonlyMap<Variable, Term>;
  /** Declared functions, abstract predicates, and selectors that are applied to the wrong constructor. */
  readonly functions: ReadonlyMap<FunctionSymbol, Definition>;
  /** What `(div n 0)` and `(mod n 0)` are, which SMT-LIB leaves open. Keys have literal operands. */
  readonly divisionsByZero?: ReadonlyMap<Term, Term>;
  /** The declared sorts that are finite. One of size n has the elements from 0 to n − 1. */
  readonly universe?: ReadonlyMap<Sort, number>;
  readonly heap: readonly Cell[];
  /** Further cells, which are not listed one by one. */
  readonly runs?: readonly Run[];
}

export const EMPTY_MODEL: Model = { constants: new Map(), functions: new Map(), heap: [] };

export function valueOfConstant(model: Model, constant: Variable): Term {
  return model.constants.get(constant) ?? defaultValue(constant.sort);
}
