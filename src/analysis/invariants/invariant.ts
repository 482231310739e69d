/**
 * An invariant is a heap-free formula over a predicate's parameters, nil and declared constants.
 * Invariants are inductive together: for each rule, `pureConsequences` implies the invariant of the
 * rule's predicate. So each holds wherever its predicate does.
 */
import { leavesOf } from "../../heap/atoms.js";
import { separationFacts } from "../../heap/cells.js";
import { cellsOf } from "../../heap/heap.js";
import { and, or } from "../../logic/builders.js";
import {
  type Heap,
  isPredicateCall,
  type Predicate,
  type PredicateCall,
} from "../../logic/heap.js";
import { instantiate } from "../../logic/substitution.js";
import { definitionOf } from "../../logic/symbols.js";
import type { Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";

/** The disjunction of its cases. With no case, the predicate is empty. */
export type Invariant = readonly InvariantCase[];

export interface InvariantCase {
  /** Whether it covers rules that have no call. If not, it covers only rules that have one. */
  readonly isBase: boolean;
  /** Conjuncts, over the parameters of the predicate's definition. */
  readonly facts: readonly Term[];
  /** The parameters at which each of its rules has a cell. */
  readonly allocated: readonly Term[];
}

/** A predicate that is left out has the invariant `true`. */
export type Invariants = ReadonlyMap<Predicate, Invariant>;

/** The invariant at the operands of a call. */
export function invariantAt(invariants: Invariants, { symbol, operands }: PredicateCall): Term {
  const cases = invariants.get(symbol);
  if (cases === undefined) return TRUE;

  const body = or([...new Set(cases.map(({ facts }) => and(facts)))]);
  return instantiate({ parameters: definitionOf(symbol).parameters, body }, operands);
}

/** Heap-free conjuncts that follow from the heap. Its existentials are free in them. */
export function pureConsequences(heap: Heap, invariants: Invariants): Term[] {
  const assumed = allCallsOf(heap).map((call) => invariantAt(invariants, call));
  return [...heap.pure, ...separationFacts(cellsOf(heap)), ...assumed];
}

/** With those in overlays, each of which holds on some heap as well. */
export function allCallsOf({ atoms }: Heap): PredicateCall[] {
  return leavesOf(atoms).filter(isPredicateCall);
}
