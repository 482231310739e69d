/** A formula as a disjunction of conjunctions of symbolic heaps, which are its views of one heap. */
import type { Scope } from "../../../heap/definitions.js";
import type { Budget } from "../../../logic/budget.js";
import { type Heap, isPredicateCall } from "../../../logic/heap.js";
import { isOperation, type Term, type Variable } from "../../../logic/terms.js";
import { TRUE } from "../../../logic/values.js";
import { GiveUp, isRefusal, outsideFragment } from "../../../logic/verdict.js";
import { readInlined } from "../shapes.js";
import { chainOf } from "./chains.js";

const MOST_CASES = 64;

/** The atoms of a `sep`. With `true` among them the heap may have more. */
export type View = readonly Term[];

export interface Conjunction {
  readonly existentials: readonly Variable[];
  readonly pure: readonly Term[];
  readonly views: readonly View[];
}

/** It has several views, or a heap list that collects a set. */
export function needsViews({ views }: Conjunction, scope: Scope): boolean {
  const chains = views
    .flat()
    .filter(isPredicateCall)
    .map(({ symbol }) => chainOf(symbol, scope));
  return views.length > 1 || chains.some((chain) => chain?.isTiling && chain.collected.length > 0);
}

export function refuse(explanation: string): never {
  throw new GiveUp(outsideFragment(explanation).reason);
}

/**
 * (A ∧ B) ∗ C implies (A ∗ C) ∧ (B ∗ C). The converse holds if C takes the same cells in both, so a
 * denied C has neither `true` nor views of its own.
 */
export function readConjunctions(formula: Term, isDenied: boolean, budget: Budget): Conjunction[] {
  const heaps = readInlined(formula, budget);
  if (isRefusal(heaps)) throw new GiveUp(heaps.reason);
  return heaps.flatMap((heap) => conjunctionsOfHeap(heap, isDenied, budget));
}

function conjunctionsOfHeap(heap: Heap, isDenied: boolean, budget: Budget): Conjunction[] {
  const nested = heap.atoms.filter((atom) => isOperation(atom, "and"));
  const beside = heap.atoms.filter((atom) => !isOperation(atom, "and"));
  if (isDenied && nested.length + Number(beside.includes(TRUE)) > 1) {
    refuse("a denied conjunction of heaps stands beside another, or beside true");
  }

  let cases: Conjunction[] = [{ ...heap, views: [beside] }];
  for (const { operands } of nested) {
    const inner = operands
      .map((operand) => readConjunctions(operand, isDenied, budget))
      .reduce((some, others) => product(some, others, (ours, theirs) => [...ours, ...theirs]));

    cases = product(cases, inner, (ours, theirs) => {
      return ours.flatMap((one) => theirs.map((other) => [...one, ...other]));
    });
  }
  return cases;
}

function product(
  some: readonly Conjunction[],
  others: readonly Conjunction[],
  join: (ours: readonly View[], theirs: readonly View[]) => View[],
): Conjunction[] {
  if (some.length * others.length > MOST_CASES) refuse("the views have too many cases");

  return some.flatMap((one) => {
    return others.map((other) => ({
      existentials: [...one.existentials, ...other.existentials],
      pure: [...one.pure, ...other.pure],
      views: join(one.views, other.views),
    }));
  });
}
