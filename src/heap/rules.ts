/** Inductive predicates as rules, the systems that they form by calling one another, and unfolding. */
import { hiddenHeapCall } from "../logic/call-graph.js";
import { stronglyConnectedComponents } from "../logic/components.js";
import { type Heap, isPredicateCall, type Predicate, type PredicateCall } from "../logic/heap.js";
import { pairUp } from "../logic/substitution.js";
import { definitionOf } from "../logic/symbols.js";
import type { Variable } from "../logic/terms.js";
import {
  explainReason,
  GiveUp,
  isRefusal,
  outsideFragment,
  type Unknown,
} from "../logic/verdict.js";
import { leavesOf } from "./atoms.js";
import { perPredicate, type Scope } from "./definitions.js";
import { freeVariablesOfHeap, instantiateHeap } from "./heap.js";
import { readHeaps, whyNotSymbolic } from "./reader.js";
import { unscaled } from "../logic/shares.js";

/** The predicate is the least solution of "predicate(parameters) ⇔ the disjunction of the rules". */
export interface PredicateRules {
  readonly predicate: Predicate;
  readonly parameters: readonly Variable[];
  readonly rules: readonly Heap[];
  /** The other free variables of the rules: declared constants and nil. */
  readonly constants: ReadonlySet<Variable>;
}

interface PredicateComponent {
  readonly predicates: readonly Predicate[];
  /** False for a single predicate that does not call itself. */
  readonly isRecursive: boolean;
}

/** Some predicates and all that they call. */
export interface PredicateSystem {
  readonly members: ReadonlyMap<Predicate, PredicateRules>;
  /** The strongly connected components of the call graph, each after those that it calls. */
  readonly components: readonly PredicateComponent[];
  readonly constants: ReadonlySet<Variable>;
}

export const readRules = perPredicate((predicate, { budget }): PredicateRules | Unknown => {
  const { parameters, body } = definitionOf(predicate);
  const rules =
    hiddenHeapCall(body) === undefined
      ? readHeaps(body, budget)
      : outsideFragment("a function that is no predicate depends on the heap");
  if (isRefusal(rules)) return inDefinitionOf(predicate, rules);

  const constants = new Set(rules.flatMap((rule) => [...freeVariablesOfHeap(rule)]));
  for (const parameter of parameters) constants.delete(parameter);
  return { predicate, parameters, rules, constants };
});

function inDefinitionOf({ name }: Predicate, { reason }: Unknown): Unknown {
  return outsideFragment(`in the definition of ${name}, ${explainReason(reason)}`);
}

/** The rules over the predicate's own parameters. Gives up if they cannot be read. */
export function rulesOf(predicate: Predicate, scope: Scope): readonly Heap[] {
  const definition = readRules(predicate, scope);
  if (isRefusal(definition)) throw new GiveUp(definition.reason);
  return definition.rules;
}

/** The rules at the operands of a call, in their order, each over fresh existentials. */
export function unfoldCall({ symbol, operands }: PredicateCall, scope: Scope): Heap[] {
  const substitution = pairUp(definitionOf(symbol).parameters, operands);
  return rulesOf(symbol, scope).map((rule) => instantiateHeap(rule, substitution));
}

/** Those in overlays and shares count, and those in opaque atoms do not. */
export function calledPredicates(heaps: readonly Heap[]): Set<Predicate> {
  const leaves = leavesOf(heaps.flatMap(({ atoms }) => atoms));
  return new Set(
    leaves
      .map(unscaled)
      .filter(isPredicateCall)
      .map(({ symbol }) => symbol),
  );
}

export function systemOf(roots: Iterable<Predicate>, scope: Scope): PredicateSystem | Unknown {
  const members = new Map<Predicate, PredicateRules>();
  const callees = new Map<Predicate, Set<Predicate>>();
  const constants = new Set<Variable>();
  const reached = new Set(roots);

  for (const predicate of reached) {
    scope.budget.tick();
    const definition = readRules(predicate, scope);
    if (isRefusal(definition)) return definition;

    const called = calledPredicates(definition.rules);
    members.set(predicate, definition);
    callees.set(predicate, called);
    for (const callee of called) reached.add(callee);
    for (const constant of definition.constants) constants.add(constant);
  }

  const components = stronglyConnectedComponents(reached, (caller) => callees.get(caller) ?? []);
  return {
    members,
    constants,
    components: components.map((predicates) => {
      const isRecursive = predicates.some((member) => callees.get(member)?.has(predicates[0]));
      return { predicates, isRecursive };
    }),
  };
}

/** `systemOf` for the procedures that know cells, calls and `true` alone. */
export function symbolicSystemOf(
  roots: Iterable<Predicate>,
  scope: Scope,
): PredicateSystem | Unknown {
  const system = systemOf(roots, scope);
  if (isRefusal(system)) return system;

  for (const { predicate, rules } of system.members.values()) {
    const refusal = whyNotSymbolic(rules);
    if (refusal !== undefined) return inDefinitionOf(predicate, refusal);
  }
  return system;
}

/** Precondition: the predicate belongs to the system. */
export function definitionIn(system: PredicateSystem, predicate: Predicate): PredicateRules {
  const definition = system.members.get(predicate);
  if (definition === undefined) throw new Error(`${predicate.name} is not in the system`);
  return definition;
}
