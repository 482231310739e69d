/** A query as a left side to unfold, right sides to match, and a rest that only the evaluator reads. */
import { isPure, isRefusal, toSymbolicHeaps } from "../heap/conversion.js";
import { splitByPolarity } from "../heap/entailment.js";
import { eliminateExistentials } from "../pure/equalities.js";
import { type PredicateSystem, predicateSystem } from "../heap/predicates.js";
import { type SymbolicHeap, termsOfHeap } from "../heap/symbolic-heap.js";
import type { Budget } from "../logic/budget.js";
import { and } from "../logic/builders.js";
import { constantsOfDefinitions, reachableDefinitions } from "../logic/call-graph.js";
import { nil, type Term, type Variable } from "../logic/terms.js";
import { freeVariables, subterms } from "../logic/traversal.js";
import { integerOf, TRUE } from "../logic/values.js";
import type { Unknown } from "../logic/verdict.js";
import type { Query } from "../theories/plugin.js";
import { Rules } from "./rules.js";

export interface Problem {
  readonly query: Query;
  readonly left: readonly SymbolicHeap[];
  readonly right: readonly SymbolicHeap[];
  /** Whether some assertion is on neither side. */
  readonly hasRest: boolean;
  readonly system: PredicateSystem;
  readonly rules: Rules;
  /** All that a model must give a value. */
  readonly constants: readonly Variable[];
  /** The magnitudes of the numbers in the problem, which may be lengths. */
  readonly numbers: readonly number[];
}

export function readProblem(query: Query, budget: Budget): Problem | Unknown {
  const { asserted, denied } = splitByPolarity(query.assertions, budget);
  const spatial = asserted.filter((formula) => !isPure(formula));
  const pure = asserted.filter(isPure);

  const lefts = (spatial.length > 0 ? spatial : [TRUE]).map((formula) => {
    return readSide(and([...pure, formula]), budget);
  });
  const left = lefts.find((side) => !isRefusal(side)) ?? lefts[0];
  if (isRefusal(left)) return left;

  const rights = denied.map((formula) => readSide(formula, budget));
  const right = rights.flatMap((side) => (isRefusal(side) ? [] : side));
  const system = predicateSystem([...left, ...right], budget);
  if (isRefusal(system)) return system;

  const heaps = [
    ...left,
    ...right,
    ...[...system.definitions.values()].flatMap(({ rules }) => rules),
  ];
  return {
    query,
    left,
    right,
    hasRest: spatial.length > 1 || rights.some(isRefusal),
    system,
    rules: new Rules(system, budget),
    constants: constantsOf([...asserted, ...denied], query),
    numbers: numbersIn(heaps.flatMap(termsOfHeap)),
  };
}

function readSide(formula: Term, budget: Budget): SymbolicHeap[] | Unknown {
  const heaps = toSymbolicHeaps(formula, budget);
  if (isRefusal(heaps)) return heaps;

  const system = predicateSystem(heaps, budget);
  return isRefusal(system) ? system : heaps.map((heap) => eliminateExistentials(heap, budget));
}

function constantsOf(formulas: readonly Term[], { layers }: Query): Variable[] {
  const constants = freeVariables([...layers.map(({ location }) => nil(location)), ...formulas]);
  for (const constant of constantsOfDefinitions(reachableDefinitions(formulas)))
    constants.add(constant);
  return [...constants];
}

function numbersIn(terms: readonly Term[]): number[] {
  const numbers = subterms(terms).flatMap((term) => integerOf(term) ?? []);
  return [...new Set(numbers.map((number) => Math.abs(Number(number))))];
}
