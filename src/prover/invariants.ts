/**
 * The invariants that proofs rest on. The first ones are cheap: which parameters are allocated
 * unless the heap is empty, and how integers compare. Candidates are dropped until the rest is
 * inductive, as in Houdini. If the search stalls, the richer inferred invariants are added.
 *
 * Those come from `analysis/invariants`, which learns from the models of a decider and says nothing of
 * allocation. Every proof needs the cheap ones, so they ask no decider, and they are stated over the
 * checker's own reading of the definitions, in the form that it replays.
 */
import {
  consequencesOf,
  type Invariants,
  isAmong,
  separationFacts,
} from "../evidence/proof/branch.js";
import type { Heap, Invariant } from "../evidence/proof/proof.js";
import { casesOfCall, isPredicateAtom, readCases } from "../evidence/proof/reading.js";
import { isPlain } from "../evidence/proof/side-conditions.js";
import { isRefusal } from "../heap/conversion.js";
import { inferInvariants } from "../analysis/invariants/inference.js";
import { invariantAt } from "../analysis/invariants/invariant.js";
import { Addresses } from "../heap/addresses.js";
import { Definitions } from "../heap/definitions.js";
import { systemOf } from "../heap/rules.js";
import type { Budget } from "../logic/budget.js";
import { and, atMost, implies, lessThan, not, or } from "../logic/builders.js";
import { INT } from "../logic/sorts.js";
import { pairUp, substitute } from "../logic/substitution.js";
import type { Term } from "../logic/terms.js";
import { conjuncts } from "../logic/traversal.js";
import { FALSE, integer, TRUE } from "../logic/values.js";
import { callsIn, isCell } from "./atoms.js";
import { calleesOf, callOf, parametersOf, perPredicate, type Predicate } from "./definitions.js";
import { solve } from "./equations.js";
import { Facts } from "./facts.js";
import { isLocation } from "./locations.js";
import { normalise, rewrite } from "./normal-form.js";
import type { Setting } from "./setting.js";
import { mentions } from "./variables.js";

/** With more integer parameters than this, or with bags, comparing them is left for later. */
const MOST_COMPARED = 6;

const known = new WeakMap<Predicate, Invariant>();
const definitions = new Definitions();
const enriched = new WeakSet<Predicate>();

/** They only grow, so a proof that was found with some of them holds with all. */
export const INVARIANTS: Invariants = known;

export function establishInvariants(predicates: readonly Predicate[], setting: Setting): void {
  const open = predicates.filter((predicate) => !known.has(predicate));
  const candidates = new Map(open.map((one) => [one, candidatesFor(one, setting.budget)]));
  const assumed: Invariants = { get: (one) => candidates.get(one) ?? known.get(one) };

  const pending = new Set(candidates.keys());
  for (const predicate of pending) {
    pending.delete(predicate);
    const before = candidates.get(predicate) as Invariant;
    const after = readCases(predicate, setting.budget).reduce((invariant, heap) => {
      return preservedBy(heap, invariant, assumed, setting);
    }, before);
    if (claimCount(after) === claimCount(before)) continue;

    candidates.set(predicate, after);
    for (const caller of open) if (calleesOf(caller).has(predicate)) pending.add(caller);
  }

  for (const [predicate, invariant] of candidates) known.set(predicate, invariant);
}

function claimCount({ pure, allocations }: Invariant): number {
  return pure.length + allocations.length;
}

function candidatesFor(predicate: Predicate, budget: Budget): Invariant {
  const parameters = parametersOf(predicate);
  const isEmpty = emptinessOf(predicate, budget);
  const integers = parameters.filter(({ sort }) => sort === INT);

  const isLarge = integers.length > MOST_COMPARED || !parameters.every(isPlain);
  const bounds = integers.flatMap((high) => {
    const others = isLarge ? [] : integers.filter((low) => low !== high);
    return [integer(0), ...others].flatMap((low) => {
      return [atMost(low, high), or([isEmpty, lessThan(low, high)])];
    });
  });

  const condition = not(isEmpty);
  const locations = condition === FALSE ? [] : parameters.filter(isLocation);
  return {
    predicate,
    parameters,
    pure: [FALSE, ...bounds.filter((bound) => bound !== TRUE)],
    allocations: locations.map((location) => ({ condition, location })),
  };
}

/** A guess at what holds of the parameters if there is no cell. */
const emptinessOf = perPredicate((predicate, budget: Budget): Term => {
  const cases = casesOfCall(callOf(predicate, parametersOf(predicate)), budget);
  const withoutCells = cases.filter(({ atoms }) => !atoms.some(isCell));

  const conditions = withoutCells.map((heap) => {
    const lower = callsIn(heap).filter(({ symbol }) => !calleesOf(symbol).has(predicate));
    const inherited = lower.map(({ symbol, operands }) => {
      return substitute(emptinessOf(symbol, budget), pairUp(parametersOf(symbol), operands));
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
  assumed: Invariants,
  setting: Setting,
): Invariant {
  const parts = heap.atoms.map((atom) => ({ atom, avoided: [], ...consequencesOf(atom, assumed) }));
  const given = [...heap.pure, ...parts.flatMap(({ pure }) => pure)];
  const facts = Facts.of([...given, ...separationFacts(parts, setting.budget)], setting);
  const allocated = parts.flatMap(({ allocations }) => allocations);

  return {
    ...invariant,
    pure: facts.consequencesAmong(invariant.pure),
    allocations: invariant.allocations.filter(({ condition, location }) => {
      return facts.plainlyImply(implies(condition, isAmong(location, allocated)));
    }),
  };
}

/** Precondition: the cheap invariants of the predicates, and of all they call, are established. */
export async function enrichInvariants(
  predicates: readonly Predicate[],
  setting: Setting,
): Promise<void> {
  const scope = { definitions, addresses: new Addresses([]), budget: setting.budget };
  const system = systemOf(predicates, scope);
  if (isRefusal(system)) return;

  const inferred = await inferInvariants(system, setting.decide, scope);
  for (const predicate of predicates.filter((one) => !enriched.has(one))) {
    const invariant = known.get(predicate) as Invariant;
    const added = invariantAt(inferred, callOf(predicate, invariant.parameters));
    known.set(predicate, { ...invariant, pure: [...invariant.pure, added] });
    enriched.add(predicate);
  }
}

/** The pure invariant of an atom, as conjuncts in normal form. */
export function invariantOf(atom: Term): Term[] {
  const invariant = isPredicateAtom(atom) ? known.get(atom.symbol) : undefined;
  if (invariant === undefined || invariant.pure.length === 0) return [];

  const values = pairUp(invariant.parameters, atom.operands.map(normalise));
  return conjuncts(invariant.pure.map((claim) => rewrite(claim, values)));
}
