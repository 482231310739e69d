/**
 * The certificate of an `unsat`. A predicate's invariant is the disjunction of its decorations, each
 * with the values that its counters and the sizes of its sets can have. That is a fixpoint of the
 * rules, so it is inductive, and it says what the reduction knows of a call.
 */
import {
  allocatedLeaders,
  comparisonsOf,
  type Decoration,
} from "../../analysis/decorations/decoration.js";
import { collectsOwnCells } from "../../analysis/decorations/disjointness.js";
import { fixpointOf } from "../../analysis/decorations/fixpoint.js";
import {
  analysedSystem,
  type AnalysedSystem,
  type Roles,
} from "../../analysis/decorations/system.js";
import { inferInvariants } from "../../analysis/invariants/inference.js";
import { SemilinearSets, TooManyLinearSets } from "../../analysis/invariants/linear-sets.js";
import { refuteAtOnce, refuteBy, type Refuting } from "../../analysis/invariants/refutation.js";
import { type Alternative, Summaries } from "../../analysis/invariants/summaries.js";
import type { Scope } from "../../heap/definitions.js";
import { readHeaps, whyNotSymbolic } from "../../heap/reader.js";
import { calledPredicates, rulesOf, symbolicSystemOf } from "../../heap/rules.js";
import { and, notEqual, scale, sum } from "../../logic/builders.js";
import { callsItself } from "../../logic/call-graph.js";
import { pairsOf } from "../../logic/containers.js";
import type { Heap, Predicate, PredicateCall } from "../../logic/heap.js";
import type { Sort } from "../../logic/sorts.js";
import { definitionOf } from "../../logic/symbols.js";
import { call, isOperation, isSpatial } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { type Certificate, isRefusal } from "../../logic/verdict.js";
import { counterValues } from "./counter-values.js";
import { Grammar } from "./grammar.js";
import { SetSummary } from "./set-summary.js";

const MOST_EXPANSIONS = 10_000;

/** The regions of their Venn diagram are exponentially many. */
const MOST_COLLECTORS = 3;

/** Which sets the invariants of a system speak of. */
interface Sets {
  readonly sort: Sort;
  readonly isIndexed: boolean;
}

export async function certificateOf(context: Refuting): Promise<Certificate | undefined> {
  const { problem, decide, budget } = context;
  const { asserted, variables } = problem.sides(budget);
  const heaps = readHeaps(and(asserted), budget);
  if (isRefusal(heaps)) return undefined;

  const summaries = new Summaries();
  const roots = calledPredicates(heaps);
  let isComplete = true;

  // The reduction unfolds the calls that it does not decorate, and so does the proof.
  for (const root of roots) {
    const system = analysedSystem(root, context);
    if (!isRefusal(system) && (system.isExact || callsItself(root))) {
      isComplete = summarise(system, setsOf(system, heaps), summaries, context) && isComplete;
      continue;
    }
    isComplete = false;
    for (const callee of calledPredicates(rulesOf(root, context))) roots.add(callee);
  }
  if (isComplete || whyNotSymbolic(heaps)) return refuteAtOnce(summaries, heaps, variables);

  const system = symbolicSystemOf(roots, context);
  if (!isRefusal(system)) summaries.addAll(await inferInvariants(system, decide, context));
  return refuteBy(summaries, heaps, context);
}

function rolesOf(system: AnalysedSystem, predicate: Predicate): Roles {
  return system.rolesOf(call(predicate, definitionOf(predicate).parameters) as PredicateCall);
}

/** `undefined` if the query sees no set, or they are not what `SetSummary` describes. */
function setsOf(system: AnalysedSystem, heaps: readonly Heap[]): Sets | undefined {
  const parts = subterms(
    heaps.flatMap(({ atoms }) => atoms),
    isSpatial,
  );
  const indices = parts.filter((part) => isOperation(part, "index") && !system.isOpen);
  const collectors = system.predicates.map((predicate) => rolesOf(system, predicate).collectors);

  const sets = [...collectors.flat(), ...indices.map(({ operands }) => operands[0])];
  const isDescribed =
    new Set(sets.map(({ sort }) => sort)).size === 1 &&
    collectors.every(({ length }) => length <= MOST_COLLECTORS) &&
    system.rules.every(({ collection, skeleton }) => collectsOwnCells(collection, skeleton));

  const isIndexed = indices.length > 0;
  const isSeen = isIndexed || rolesOf(system, system.root).collectors.length > 0;
  return isSeen && isDescribed ? { sort: sets[0].sort, isIndexed } : undefined;
}

/** False if the invariants leave out what the root's counters or collectors say. */
function summarise(
  system: AnalysedSystem,
  sets: Sets | undefined,
  summaries: Summaries,
  scope: Scope,
): boolean {
  const { counters, collectors } = rolesOf(system, system.root);
  const isCounted = sets !== undefined || counters.length > 0;
  const fixpoint = fixpointOf(system, isCounted ? "exhaustive" : "minimal", scope.definitions);
  fixpoint.advance(Infinity, scope.budget);

  const members = system.predicates.map((predicate): Member => {
    const roles = rolesOf(system, predicate);
    const decorations = fixpoint.decorationsOf(predicate);
    if (sets === undefined) return { roles: { ...roles, collectors: [] }, decorations };

    const footprint = summaries.of(predicate).footprintOf(sets.sort);
    return { roles, decorations, sets: new SetSummary(roles, footprint, sets.isIndexed) };
  });
  const counted = isCounted ? countAll(members, scope) : undefined;

  members.forEach(({ roles, decorations, sets: own }, index) => {
    const summary = summaries.of(system.predicates[index]);
    summary.addOneOf(counted?.[index] ?? decorations.map((one) => alternativeOf(one, roles)));
    summary.add(and(own?.inclusions ?? []));
  });
  return isCounted === (counted !== undefined) && (sets !== undefined || collectors.length === 0);
}

interface Member {
  readonly roles: Roles;
  readonly decorations: readonly Decoration[];
  readonly sets?: SetSummary;
}

/** A flag does not say that its location differs from the others that the call allocates. */
function alternativeOf(decoration: Decoration, { slots }: Roles): Alternative {
  const allocated = allocatedLeaders(decoration).map(([slot]) => slots[slot]);
  const pairs = [...pairsOf(allocated)].filter(([one, other]) => one.sort === other.sort);
  const apart = pairs.map(([one, other]) => notEqual(one, other));
  return { facts: [...comparisonsOf(decoration, slots), ...apart], allocated };
}

/** A caller's counts are not inductive without those of its callees, so it is all or none. */
function countAll(members: readonly Member[], scope: Scope): Alternative[][] | undefined {
  try {
    return members.map((member) => count(member, scope));
  } catch (error) {
    if (error instanceof TooManyLinearSets) return undefined;
    throw error;
  }
}

function count({ roles, decorations, sets }: Member, { budget }: Scope): Alternative[] {
  const grammar = new Grammar(decorations, roles, sets?.isIndexed ?? false);
  if (!grammar.build(MOST_EXPANSIONS, budget)) throw new TooManyLinearSets();

  const counters = roles.counters.map((form) => {
    return sum([...form].map(([operand, factor]) => scale(factor, operand)));
  });
  const measures = [...counters, ...(sets?.sizes ?? [])];
  const semiring = new SemilinearSets(measures.length, budget);
  const values = counterValues(grammar, semiring, (expansion) => {
    return [...expansion.increments, ...(sets?.hiddenBy(expansion) ?? [])];
  });

  return decorations.map((decoration, index) => {
    const named = [...counters.map(() => 0n), ...(sets?.namedBy(decoration) ?? [])];
    const totals = semiring.sum(values[index], [{ base: named, periods: [] }]);
    const memberships = sets?.membershipsOf(decoration, grammar.starts[index]) ?? [];

    const { facts, allocated } = alternativeOf(decoration, roles);
    return { facts: [...facts, ...memberships, semiring.formulaOf(totals, measures)], allocated };
  });
}
