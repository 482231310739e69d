/** A query as a left side to unfold, right sides to match, and a rest that only the evaluator reads. */
import { isPure } from "../heap/atoms.js";
import type { Scope } from "../heap/definitions.js";
import { eliminateExistentials } from "../heap/existentials.js";
import { termsOfHeap } from "../heap/heap.js";
import type { Entailment, Problem, Sides, SymbolicProblem } from "../heap/problem.js";
import { readHeaps, whyNotSymbolic } from "../heap/reader.js";
import {
  calledPredicates,
  type PredicateSystem,
  symbolicSystemOf,
  systemOf,
} from "../heap/rules.js";
import { and } from "../logic/builders.js";
import { constantsOfDefinitions, reachableDefinitions } from "../logic/call-graph.js";
import type { Heap } from "../logic/heap.js";
import type { Query } from "../logic/query.js";
import { nil, type Term, type Variable } from "../logic/terms.js";
import { freeVariables, subterms } from "../logic/traversal.js";
import { integerOf, TRUE } from "../logic/values.js";
import { isRefusal, type Unknown } from "../logic/verdict.js";
import { isIntegerBlock } from "./blocks.js";
import { Rules } from "./rules.js";
import { withStandIns } from "./stand-ins.js";

export interface SearchSpace extends SymbolicProblem {
  readonly query: Query;
  /** Whether some assertion is on neither side. */
  readonly hasRest: boolean;
  readonly rules: Rules;
  /** All that a model must give a value. */
  readonly constants: readonly Variable[];
  /** The magnitudes of the numbers in the problem, which may be lengths. */
  readonly numbers: readonly number[];
}

export function searchSpaceOf(query: Query, problem: Problem, scope: Scope): SearchSpace | Unknown {
  const { budget } = scope;
  const sides = problem.sides(budget);
  const whole = problem.symbolic(scope);
  const hasRest = isRefusal(whole);
  const entailment = hasRest ? symbolicPart(sides, query, scope) : whole;
  if (isRefusal(entailment)) return entailment;

  const [left, right] = [entailment.left, entailment.right].map((heaps) => {
    return heaps.map((heap) => eliminateExistentials(heap, budget));
  });
  const system = systemFor([...left, ...right], scope);
  if (isRefusal(system)) return system;

  const heaps = [...left, ...right, ...[...system.members.values()].flatMap(({ rules }) => rules)];
  return {
    query,
    left,
    right,
    hasRest,
    system,
    rules: new Rules(system, budget),
    constants: constantsOf([...sides.asserted, ...sides.denied], query),
    numbers: numbersIn(heaps.flatMap(termsOfHeap)),
  };
}

/** The first spatial assertion that is a disjunction of symbolic heaps, and all such denied ones. */
function symbolicPart(
  { asserted, denied }: Sides,
  { layers }: Query,
  scope: Scope,
): Entailment | Unknown {
  const read = (formula: Term): Heap[] | Unknown => {
    const heaps = readHeaps(formula, scope.budget);
    const system = isRefusal(heaps) ? heaps : systemFor(heaps, scope);
    return isRefusal(system) ? system : heaps;
  };

  const spatial = asserted.filter((formula) => !isPure(formula));
  const pure = asserted.filter(isPure);
  const lefts = (spatial.length > 0 ? spatial : [TRUE]).map((one) => read(and([...pure, one])));
  const left =
    lefts.find((side) => !isRefusal(side)) ??
    read(and([...pure, withStandIns(spatial[0] ?? TRUE, layers)]));
  if (isRefusal(left)) return left;

  return { left, right: denied.map(read).flatMap((side) => (isRefusal(side) ? [] : side)) };
}

function systemFor(heaps: readonly Heap[], scope: Scope): PredicateSystem | Unknown {
  const called = calledPredicates(heaps);
  const refusal = whyNotUnfoldable(heaps);
  const system = refusal ?? systemOf(called, scope);
  if (isRefusal(system)) return system;

  const rules = [...system.members.values()].flatMap((member) => member.rules);
  return whyNotUnfoldable(rules) === undefined ? system : symbolicSystemOf(called, scope);
}

function whyNotUnfoldable(heaps: readonly Heap[]): Unknown | undefined {
  return whyNotSymbolic(
    heaps.map((heap) => ({ ...heap, atoms: heap.atoms.filter((atom) => !isIntegerBlock(atom)) })),
  );
}

export function constantsOf(formulas: readonly Term[], { layers }: Query): Variable[] {
  const constants = freeVariables([...layers.map(({ location }) => nil(location)), ...formulas]);
  for (const constant of constantsOfDefinitions(reachableDefinitions(formulas)))
    constants.add(constant);
  return [...constants];
}

function numbersIn(terms: readonly Term[]): number[] {
  const numbers = subterms(terms).flatMap((term) => integerOf(term) ?? []);
  return [...new Set(numbers.map((number) => Math.abs(Number(number))))];
}
