/** Inductive predicates as rules, and the systems that they form by calling one another. */
import type { Budget } from "../logic/budget.js";
import { entryOf } from "../logic/containers.js";
import { pairUp } from "../logic/substitution.js";
import { definitionOf, type RecursiveFunction } from "../logic/symbols.js";
import type { Variable } from "../logic/terms.js";
import { explainReason, outsideFragment, type Unknown } from "../logic/verdict.js";
import { stronglyConnectedComponents } from "../logic/components.js";
import { isRefusal, toSymbolicHeaps } from "./conversion.js";
import {
  freeVariablesOfHeap,
  instantiateHeap,
  type PredicateCall,
  type SymbolicHeap,
} from "./symbolic-heap.js";

/** The predicate is the least solution of "predicate(parameters) ⇔ the disjunction of the rules". */
export interface PredicateRules {
  readonly predicate: RecursiveFunction;
  readonly parameters: readonly Variable[];
  readonly rules: readonly SymbolicHeap[];
  /** The other free variables of the rules: declared constants and nil. */
  readonly constants: ReadonlySet<Variable>;
}

interface PredicateComponent {
  readonly predicates: readonly RecursiveFunction[];
  /** False for a single predicate that does not call itself. */
  readonly isRecursive: boolean;
}

/** Some predicates and all that they call. */
export interface PredicateSystem {
  readonly definitions: ReadonlyMap<RecursiveFunction, PredicateRules>;
  /** The strongly connected components of the call graph, each after those that it calls. */
  readonly components: readonly PredicateComponent[];
  readonly constants: ReadonlySet<Variable>;
}

const knownRules = new WeakMap<RecursiveFunction, PredicateRules | Unknown>();

export function rulesOf(predicate: RecursiveFunction, budget: Budget): PredicateRules | Unknown {
  return entryOf(knownRules, predicate, () => readRules(predicate, budget));
}

function readRules(predicate: RecursiveFunction, budget: Budget): PredicateRules | Unknown {
  const { parameters, body } = definitionOf(predicate);
  const rules = toSymbolicHeaps(body, budget);
  if (isRefusal(rules)) {
    const cause = explainReason(rules.reason);
    return outsideFragment(`in the definition of ${predicate.name}, ${cause}`);
  }

  const constants = new Set(rules.flatMap((rule) => [...freeVariablesOfHeap(rule)]));
  for (const parameter of parameters) constants.delete(parameter);
  return { predicate, parameters, rules, constants };
}

/** The system of the predicates that the heaps call. */
export function predicateSystem(
  heaps: readonly SymbolicHeap[],
  budget: Budget,
): PredicateSystem | Unknown {
  return systemOf(calledPredicates(heaps), budget);
}

export function systemOf(
  roots: Iterable<RecursiveFunction>,
  budget: Budget,
): PredicateSystem | Unknown {
  const definitions = new Map<RecursiveFunction, PredicateRules>();
  const callees = new Map<RecursiveFunction, Set<RecursiveFunction>>();
  const constants = new Set<Variable>();
  const reached = new Set(roots);

  for (const predicate of reached) {
    budget.tick();
    const definition = rulesOf(predicate, budget);
    if (isRefusal(definition)) return definition;

    const called = calledPredicates(definition.rules);
    definitions.set(predicate, definition);
    callees.set(predicate, called);
    for (const callee of called) reached.add(callee);
    for (const constant of definition.constants) constants.add(constant);
  }

  const components = stronglyConnectedComponents(reached, (caller) => callees.get(caller) ?? []);
  return {
    definitions,
    constants,
    components: components.map((predicates) => {
      const isRecursive = predicates.some((member) => callees.get(member)?.has(predicates[0]));
      return { predicates, isRecursive };
    }),
  };
}

function calledPredicates(heaps: readonly SymbolicHeap[]): Set<RecursiveFunction> {
  return new Set(heaps.flatMap((heap) => heap.calls.map(({ predicate }) => predicate)));
}

/** Precondition: the predicate belongs to the system. */
export function definitionIn(
  system: PredicateSystem,
  predicate: RecursiveFunction,
): PredicateRules {
  const definition = system.definitions.get(predicate);
  if (definition === undefined) throw new Error(`${predicate.name} is not in the system`);
  return definition;
}

/** The rules at the operands of a call, in their order, each over fresh existentials. */
export function unfoldCall(system: PredicateSystem, call: PredicateCall): SymbolicHeap[] {
  const { parameters, rules } = definitionIn(system, call.predicate);
  const substitution = pairUp(parameters, call.operands);
  return rules.map((rule) => instantiateHeap(rule, substitution));
}
