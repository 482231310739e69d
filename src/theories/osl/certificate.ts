/**
 * The certificate of an `unsat`. A predicate's invariant is the disjunction of its decorations, each
 * with the values that its counters can have. That is a fixpoint of the rules, so it is inductive, and
 * it says all that the reduction knows of a call, except about sets.
 */
import {
  allocatedLeaders,
  comparisonsOf,
  type Decoration,
} from "../../analysis/decorations/decoration.js";
import { fixpointOf } from "../../analysis/decorations/fixpoint.js";
import {
  analysedSystem,
  type AnalysedSystem,
  type Roles,
} from "../../analysis/decorations/system.js";
import { SemilinearSets, TooManyLinearSets } from "../../analysis/invariants/linear-sets.js";
import { assertedHeaps, refuteBy, type Refuting } from "../../analysis/invariants/refutation.js";
import { type Alternative, Summaries } from "../../analysis/invariants/summaries.js";
import type { Scope } from "../../heap/definitions.js";
import { calledPredicates, rulesOf } from "../../heap/rules.js";
import type { Budget } from "../../logic/budget.js";
import { notEqual, scale, sum } from "../../logic/builders.js";
import { callsItself } from "../../logic/call-graph.js";
import { pairsOf } from "../../logic/containers.js";
import type { Heap, Predicate, PredicateCall } from "../../logic/heap.js";
import { definitionOf } from "../../logic/symbols.js";
import { call, type Term } from "../../logic/terms.js";
import { type Certificate, isRefusal } from "../../logic/verdict.js";
import { counterValues } from "./counter-values.js";
import { Grammar } from "./grammar.js";

const MOST_EXPANSIONS = 10_000;

export async function certify(context: Refuting): Promise<Certificate | undefined> {
  const heaps = assertedHeaps(context);
  if (heaps === undefined) return undefined;

  const summaries = new Summaries();
  for (const system of systemsOf(heaps, context)) summarise(system, summaries, context);
  return refuteBy(summaries, heaps, context);
}

/** Those that the reduction decorates. It unfolds the other calls, and so does the proof. */
function systemsOf(heaps: readonly Heap[], scope: Scope): AnalysedSystem[] {
  const roots = calledPredicates(heaps);
  const systems: AnalysedSystem[] = [];

  for (const root of roots) {
    const system = analysedSystem(root, scope);
    if (!isRefusal(system) && (system.isExact || callsItself(root))) systems.push(system);
    else for (const callee of calledPredicates(rulesOf(root, scope))) roots.add(callee);
  }
  return systems;
}

function summarise(system: AnalysedSystem, summaries: Summaries, scope: Scope): void {
  const { budget, definitions } = scope;
  const rolesOf = (predicate: Predicate): Roles => {
    const atom = call(predicate, definitionOf(predicate).parameters) as PredicateCall;
    return { ...system.rolesOf(atom), collectors: [] };
  };

  const isCounted = rolesOf(system.root).counters.length > 0;
  const fixpoint = fixpointOf(system, isCounted ? "exhaustive" : "minimal", definitions);
  fixpoint.advance(Infinity, budget);

  const members = system.predicates.map((predicate) => {
    return { roles: rolesOf(predicate), decorations: fixpoint.decorationsOf(predicate) };
  });
  const counts = isCounted ? countsOf(members, budget) : undefined;

  members.forEach(({ roles, decorations }, member) => {
    const alternatives = decorations.map((decoration, index) => {
      const { facts, allocated } = alternativeOf(decoration, roles);
      return { facts: counts ? [...facts, counts[member][index]] : facts, allocated };
    });
    summaries.of(system.predicates[member]).addOneOf(alternatives);
  });
}

/** A flag does not say that its location differs from the others that the call allocates. */
function alternativeOf(decoration: Decoration, { slots }: Roles): Alternative {
  const allocated = allocatedLeaders(decoration).map(([slot]) => slots[slot]);
  const pairs = [...pairsOf(allocated)].filter(([one, other]) => one.sort === other.sort);
  const apart = pairs.map(([one, other]) => notEqual(one, other));
  return { facts: [...comparisonsOf(decoration, slots), ...apart], allocated };
}

/**
 * For each decoration of each member, what holds of its counters. One that is left out would make
 * those of its callers not inductive, so all are if any is too large.
 */
function countsOf(
  members: readonly { roles: Roles; decorations: readonly Decoration[] }[],
  budget: Budget,
): Term[][] | undefined {
  try {
    return members.map(({ roles, decorations }) => {
      const grammar = new Grammar(decorations, roles, false);
      if (!grammar.build(MOST_EXPANSIONS, budget)) throw new TooManyLinearSets();

      const sets = new SemilinearSets(roles.counters.length, budget);
      const counters = roles.counters.map((form) => {
        return sum([...form].map(([operand, factor]) => scale(factor, operand)));
      });
      return counterValues(grammar, sets).map((values) => sets.formulaOf(values, counters));
    });
  } catch (error) {
    if (error instanceof TooManyLinearSets) return undefined;
    throw error;
  }
}
