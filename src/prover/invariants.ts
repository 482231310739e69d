/**
 * The invariants that proofs rest on. The first ones are cheap: which parameters are allocated
 * unless the heap is empty, and how integers compare. Candidates are dropped until the rest is
 * inductive, as in Houdini. If the search stalls, the richer inferred invariants are added.
 *
 * Those come from `analysis/invariants`, which learns from the models of a decider and says nothing of
 * allocation. Every proof needs the cheap ones, so they ask no decider, and they are in the form
 * that the checker replays.
 */
import { inferInvariants } from "../analysis/invariants/inference.js";
import { invariantAt } from "../analysis/invariants/invariant.js";
import { hasExtents } from "../analysis/invariants/templates.js";
import { type Invariant } from "../evidence/proof/proof.js";
import { leavesOf } from "../heap/atoms.js";
import { perPredicate, type Scope, Topic } from "../heap/definitions.js";
import { callsOf, termsOfHeap } from "../heap/heap.js";
import { layoutOf } from "../heap/overlays.js";
import { definitionIn, rulesOf, systemOf, unfoldCall } from "../heap/rules.js";
import { isAtMost, isBelow } from "../logic/blocks.js";
import { and, atMost, implies, lessThan, not, or } from "../logic/builders.js";
import { type Heap, isPointsTo, isPredicateCall, type Predicate } from "../logic/heap.js";
import { INT } from "../logic/sorts.js";
import { pairUp, substitute } from "../logic/substitution.js";
import { isOperation, isPlain, type Term } from "../logic/terms.js";
import { conjuncts, subterms } from "../logic/traversal.js";
import { FALSE, integer, TRUE } from "../logic/values.js";
import { isRefusal } from "../logic/verdict.js";
import { isWordSort } from "../pure/words/sums.js";
import { solve } from "./equations.js";
import { Facts } from "./facts.js";
import { normalise, rewrite } from "./normal-form.js";
import { calleesOf, callOf, parametersOf } from "./predicates.js";
import {
  disjointness,
  type InvariantLookup,
  isAllocatedBy,
  placement,
  summaryOf,
} from "./separation.js";
import { type Setting } from "./setting.js";
import { TUNING } from "./tuning.js";
import { mentions } from "./variables.js";

const ESTABLISHED = new Topic<Invariant>();
const ENRICHED = new Topic<true>();

/** They only grow, so a proof that was found with some of them holds with all. */
export function invariantsIn({ definitions }: Scope): WeakMap<Predicate, Invariant> {
  return definitions.table(ESTABLISHED);
}

export function establishInvariants(predicates: readonly Predicate[], setting: Setting): void {
  const known = invariantsIn(setting);
  const open = predicates.filter((predicate) => !known.has(predicate));
  const candidates = new Map(open.map((one) => [one, candidatesFor(one, setting)]));
  const assumed: InvariantLookup = { get: (one) => candidates.get(one) ?? known.get(one) };

  const pending = new Set(candidates.keys());
  for (const predicate of pending) {
    pending.delete(predicate);
    const before = candidates.get(predicate) as Invariant;
    const after = rulesOf(predicate, setting).reduce((invariant, heap) => {
      return preservedBy(heap, invariant, assumed, setting);
    }, before);
    if (claimCount(after) === claimCount(before)) continue;

    candidates.set(predicate, after);
    for (const caller of open) if (calleesOf(caller, setting).has(predicate)) pending.add(caller);
  }

  for (const [predicate, invariant] of candidates) known.set(predicate, invariant);
}

function claimCount({ pure, allocations }: Invariant): number {
  return pure.length + allocations.length;
}

function candidatesFor(predicate: Predicate, setting: Scope): Invariant {
  const parameters = parametersOf(predicate);
  const isEmpty = emptinessOf(predicate, setting);
  const integers = parameters.filter(({ sort }) => sort === INT);

  const isLarge = integers.length > TUNING.comparedParameters || !parameters.every(isPlain);
  const bounds = integers.flatMap((high) => {
    const others = isLarge ? [] : integers.filter((low) => low !== high);
    return [integer(0), ...others].flatMap((low) => {
      return [atMost(low, high), or([isEmpty, lessThan(low, high)])];
    });
  });

  const condition = not(isEmpty);
  const locations =
    condition === FALSE ? [] : parameters.filter((one) => setting.addresses.isAddress(one));
  return {
    predicate,
    parameters,
    pure: [
      FALSE,
      ...bounds.filter((bound) => bound !== TRUE),
      ...wordOrders(predicate, isEmpty, setting),
    ],
    allocations: locations.map((location) => ({ condition, location })),
  };
}

/** A heap list over words ends above its start only if its rules forbid wrapping, by an order or a block. */
function wordOrders(predicate: Predicate, isEmpty: Term, scope: Scope): Term[] {
  const words = parametersOf(predicate).filter(({ sort }) => isWordSort(sort));
  if (words.length < 2 || words.length > TUNING.comparedParameters) return [];

  const terms = subterms(rulesOf(predicate, scope).flatMap(termsOfHeap));
  const orders = ["blk", "bvult", "bvule", "bvugt", "bvuge"];
  if (!terms.some((term) => orders.some((order) => isOperation(term, order)))) return [];

  return words.flatMap((high) => {
    return words
      .filter((low) => low !== high && low.sort === high.sort)
      .flatMap((low) => [isAtMost(low, high), or([isEmpty, isBelow(low, high)])]);
  });
}

/** A guess at what holds of the parameters if there is no cell. */
const emptinessOf = perPredicate((predicate, setting: Scope): Term => {
  const cases = unfoldCall(callOf(predicate, parametersOf(predicate)), setting);
  const withoutCells = cases.filter(({ atoms }) => !leavesOf(atoms).some(isPointsTo));

  const conditions = withoutCells.map((heap) => {
    const lower = callsOf(heap).filter(({ symbol }) => !calleesOf(symbol, setting).has(predicate));
    const inherited = lower.map(({ symbol, operands }) => {
      return substitute(emptinessOf(symbol, setting), pairUp(parametersOf(symbol), operands));
    });
    return withoutExistentials([...heap.pure, ...inherited], heap);
  });
  return normalise(or(conditions));
});

/** A plain consequence of the formulas that mentions no existential of the heap. */
function withoutExistentials(formulas: readonly Term[], { existentials }: Heap): Term {
  const isBound = (variable: Term): boolean => existentials.some((one) => one === variable);
  let parts = conjuncts(formulas.map(normalise)).filter(isPlain);

  for (;;) {
    const definition = parts.map((part) => solve(part, isBound)).find(Boolean);
    if (definition === undefined) return and(parts.filter((part) => !mentions(part, isBound)));
    parts = parts.map((part) => normalise(substitute(part, new Map([definition]))));
  }
}

function preservedBy(
  heap: Heap,
  invariant: Invariant,
  assumed: InvariantLookup,
  setting: Setting,
): Invariant {
  const parts = layoutOf(heap.atoms).leaves.map(({ atom, places }) => {
    return { atom, avoided: [], ...summaryOf(atom, assumed), ...placement(atom, places, setting) };
  });
  const given = [...heap.pure, ...parts.flatMap(({ pure }) => pure)];
  const facts = Facts.of([...given, ...disjointness(parts, setting.budget)], setting);
  const allocated = parts.flatMap(({ allocations }) => allocations);

  return {
    ...invariant,
    pure: facts.consequencesAmong(invariant.pure),
    allocations: invariant.allocations.filter(({ condition, location }) => {
      return facts.plainlyImply(implies(condition, isAllocatedBy(location, allocated)));
    }),
  };
}

/** Those whose inferred invariants bound their sets of addresses. Few of their proofs do without. */
export function withExtents(predicates: readonly Predicate[], scope: Scope): Predicate[] {
  return predicates.filter((predicate) => isLaidOut(predicate, scope));
}

const isLaidOut = perPredicate((predicate, scope: Scope): boolean => {
  if (!scope.addresses.sorts.has(INT)) return false;

  const system = systemOf([predicate], scope);
  return !isRefusal(system) && hasExtents(system, definitionIn(system, predicate));
});

/** Precondition: the cheap invariants of the predicates, and of all they call, are established. */
export async function enrichInvariants(
  predicates: readonly Predicate[],
  setting: Setting,
): Promise<void> {
  if (predicates.length === 0) return;

  const system = systemOf(predicates, setting);
  if (isRefusal(system)) return;

  const known = invariantsIn(setting);
  const enriched = setting.definitions.table(ENRICHED);
  const inferred = await inferInvariants(system, setting.decide, setting);
  for (const predicate of predicates.filter((one) => !enriched.has(one))) {
    const invariant = known.get(predicate) as Invariant;
    const added = invariantAt(inferred, callOf(predicate, invariant.parameters));
    known.set(predicate, { ...invariant, pure: [...invariant.pure, added] });
    enriched.set(predicate, true);
  }
}

/** The pure invariant of an atom, as conjuncts in normal form. */
export function invariantOf(atom: Term, scope: Scope): Term[] {
  const invariant = isPredicateCall(atom) ? invariantsIn(scope).get(atom.symbol) : undefined;
  if (invariant === undefined || invariant.pure.length === 0) return [];

  const values = pairUp(invariant.parameters, atom.operands.map(normalise));
  return conjuncts(invariant.pure.map((claim) => rewrite(claim, values)));
}
