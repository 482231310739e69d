/** A symbolic heap with claims about it as a heap-free formula, which picks a summary for each call. */
import { addressOf } from "../../heap/atoms.js";
import { cellsOf } from "../../heap/heap.js";
import type { Budget } from "../../logic/budget.js";
import {
  and,
  atMost,
  equal,
  implies,
  lessThan,
  not,
  notEqual,
  or,
  sum,
} from "../../logic/builders.js";
import type { Heap, PredicateCall } from "../../logic/heap.js";
import { BOOL, INT } from "../../logic/sorts.js";
import { newVariable, type Term, type Variable } from "../../logic/terms.js";
import { FALSE, integer, TRUE } from "../../logic/values.js";
import type { Patterns } from "./claims.js";
import type { Comparison } from "./comparisons.js";
import { constraintsOf } from "./product.js";
import type { Summaries, Summary } from "./summaries.js";

/** A summary for a call, with the constant that says that it is the chosen one. */
export interface SummaryPick {
  readonly guard: Variable;
  readonly summary: Summary;
  /** What the nodes of its interface are at this call. */
  readonly terms: readonly Term[];
}

/** The terms that a cell or a call may allocate, each with the condition on which it does. */
type Allocation = ReadonlyMap<Term, Term>;

export function picksFor(
  { symbol, operands }: PredicateCall,
  summaries: Summaries,
  globals: readonly Term[],
): SummaryPick[] {
  const terms = [...globals, ...operands];
  return (summaries.get(symbol) ?? []).map((summary) => {
    return { guard: newVariable("pick", BOOL), summary, terms };
  });
}

/** `calls` has the picks for each call of the heap. With no call, the result is exact. */
export function encode(
  heap: Heap,
  calls: readonly (readonly SummaryPick[])[],
  { formula, claims }: Patterns,
  budget: Budget,
): Term[] {
  const picks = calls.flat();
  const meanings = claims.map(({ constant, isUniversal, test }, index) => {
    budget.check();
    const markers = picks.filter(({ summary }) => summary.marks & (1 << index));
    const isMarked = or(markers.map(({ guard }) => guard));
    const tests = cellsOf(heap).map(test);
    return implies(
      constant,
      isUniversal ? and([not(isMarked), ...tests]) : or([isMarked, ...tests]),
    );
  });

  return [
    formula,
    constraintsOf(heap),
    ...meanings,
    ...calls.map(exactlyOne),
    ...picks.map((pick) => implies(pick.guard, factsOf(pick))),
    ...separation(heap, calls.map(allocationOf), budget),
  ];
}

function exactlyOne(picks: readonly SummaryPick[]): Term {
  const exclusions: Term[] = [];
  let earlier: Term = FALSE;

  for (const { guard } of picks) {
    exclusions.push(not(and([earlier, guard])));
    earlier = or([earlier, guard]);
  }
  return and([earlier, ...exclusions]);
}

function factsOf({ summary, terms }: SummaryPick): Term {
  const toTerm = ({ low, high, gap }: Comparison<number>): Term => {
    const [left, right] = [terms[low], terms[high]];
    if (gap === undefined) return notEqual(left, right);
    if (summary.zone.areEqual(low, high)) return low < high ? equal(left, right) : TRUE;
    if (left.sort === INT) return atMost(sum([left, integer(gap)]), right);
    return gap > 0 ? lessThan(left, right) : atMost(left, right);
  };
  return and(summary.comparisons.map(toTerm));
}

function allocationOf(picks: readonly SummaryPick[]): Allocation {
  const allocation = new Map<Term, Term>();

  for (const { guard, summary, terms } of picks) {
    for (const node of summary.allocated) {
      allocation.set(terms[node], or([allocation.get(terms[node]) ?? FALSE, guard]));
    }
  }
  return allocation;
}

function separation(heap: Heap, calls: readonly Allocation[], budget: Budget): Term[] {
  const earlier = new Map<Term, Term>(cellsOf(heap).map((cell) => [addressOf(cell), TRUE]));
  const constraints: Term[] = [];

  for (const allocation of calls) {
    for (const [location, condition] of allocation) {
      budget.check();
      for (const [taken, isTaken] of earlier) {
        if (taken.sort === location.sort)
          constraints.push(not(and([condition, isTaken, equal(location, taken)])));
      }
    }
    allocation.forEach((condition, location) => {
      earlier.set(location, or([earlier.get(location) ?? FALSE, condition]));
    });
  }
  return constraints;
}
