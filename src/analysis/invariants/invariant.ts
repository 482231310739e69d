/**
 * An invariant is a heap-free formula over a predicate's parameters, nil and declared constants.
 * Invariants are inductive together: for each rule, `pureConsequences` implies the invariant of the
 * rule's predicate. So each holds wherever its predicate does.
 */
import { and, distinct, or } from "../../logic/builders.js";
import { groupBy } from "../../logic/containers.js";
import { instantiate } from "../../logic/substitution.js";
import { definitionOf, type RecursiveFunction } from "../../logic/symbols.js";
import { nil, type Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import type { PointsTo, PredicateCall, SymbolicHeap } from "../../heap/symbolic-heap.js";

/** The disjunction of its cases. With no case, the predicate is empty. */
export type Invariant = readonly InvariantCase[];

interface InvariantCase {
  /** Whether it covers rules that have no call. If not, it covers only rules that have one. */
  readonly isBase: boolean;
  /** Conjuncts, over the parameters of the predicate's definition. */
  readonly facts: readonly Term[];
}

/** A predicate that is left out has the invariant `true`. */
export type Invariants = ReadonlyMap<RecursiveFunction, Invariant>;

/** The invariant at the operands of a call. */
export function invariantAt(invariants: Invariants, { predicate, operands }: PredicateCall): Term {
  const cases = invariants.get(predicate);
  if (cases === undefined) return TRUE;

  const body = or(cases.map(({ facts }) => and(facts)));
  return instantiate({ parameters: definitionOf(predicate).parameters, body }, operands);
}

/** Heap-free conjuncts that follow from the heap. Its existentials are free in them. */
export function pureConsequences(heap: SymbolicHeap, invariants: Invariants): Term[] {
  const assumed = heap.calls.map((call) => invariantAt(invariants, call));
  return [...heap.pure, ...separationFacts(heap.cells), ...assumed];
}

/** Separate cells lie at different locations, and none at nil. */
function separationFacts(cells: readonly PointsTo[]): Term[] {
  const locations = cells.map(({ location }) => location);
  const bySort = groupBy(locations, ({ sort }) => sort);
  return [...bySort].map(([sort, own]) => distinct([nil(sort), ...own]));
}
