/** Reads assertions as the question whether one of some symbolic heaps has a model. */
import type { Budget } from "../logic/budget.js";
import { and } from "../logic/builders.js";
import type { Term } from "../logic/terms.js";
import { outsideFragment, type Unknown } from "../logic/verdict.js";
import { isRefusal, toSymbolicHeaps } from "./conversion.js";
import { splitByPolarity } from "./entailment.js";
import { type PredicateSystem, predicateSystem } from "./predicates.js";
import type { SymbolicHeap } from "./symbolic-heap.js";

export interface SatisfiabilityProblem {
  readonly heaps: readonly SymbolicHeap[];
  readonly system: PredicateSystem;
}

export function readSatisfiability(
  assertions: readonly Term[],
  budget: Budget,
): SatisfiabilityProblem | Unknown {
  const { asserted, denied } = splitByPolarity(assertions, budget);
  if (denied.length > 0) return outsideFragment("a spatial formula is negated");

  const heaps = toSymbolicHeaps(and(asserted), budget);
  if (isRefusal(heaps)) return heaps;

  const system = predicateSystem(heaps, budget);
  return isRefusal(system) ? system : { heaps, system };
}
