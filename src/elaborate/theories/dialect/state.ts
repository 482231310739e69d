import type { Constructor, Definition, RecursiveFunction } from "../../../logic/symbols.js";
import type { Sort } from "../../../logic/sorts.js";
import type { Term, Variable } from "../../../logic/terms.js";

/** A field is a layer whose cell sort wraps its value, so no two fields share a layer. */
export interface Field {
  readonly location: Sort;
  readonly wrapper: Constructor;
}

/** What a script in the 2014 dialect has declared, beside its names. */
export class DialectState {
  /** By the constant that the field's name stands for. */
  readonly fields = new WeakMap<Term, Field>();
  /** By the cell sort of the field's layer. */
  readonly fieldsByCell = new WeakMap<Sort, Field>();
  /** How to read each definition of sort `Space` that no assertion has needed yet. */
  readonly unread = new Map<RecursiveFunction, () => Definition>();
  /** For a variable of sort `SetLoc`, the variable that holds its members of each sort. */
  readonly setParts = new WeakMap<Variable, Map<Sort, Variable>>();
  /** The other way round. */
  readonly wholeSets = new WeakMap<Variable, Variable>();

  /** The translations of predicates that have no `SetLoc` in them, which are the same in every query. */
  predicates = new WeakMap<RecursiveFunction, RecursiveFunction>();
}
