/** What the atoms of a goal allocate, and the pure facts that follow because they are separate. */
import type { Allocation, Invariant } from "../evidence/proof/proof.js";
import { addressOf } from "../heap/atoms.js";
import type { Budget } from "../logic/budget.js";
import { and, distinct, equal, implies, notEqual, or } from "../logic/builders.js";
import { groupBy } from "../logic/containers.js";
import { isPointsTo, isPredicateCall, type Predicate } from "../logic/heap.js";
import { pairUp, substituter } from "../logic/substitution.js";
import { nil, type Term } from "../logic/terms.js";
import { TRUE } from "../logic/values.js";
import type { Bound } from "./descent.js";

/** An atom on the left side of a goal, and what is known of the part of the heap that it holds of. */
export interface Part {
  readonly atom: Term;
  readonly allocations: readonly Allocation[];
  /** Locations that it does not allocate. */
  readonly avoided: readonly Term[];
  /** For a call, the premise that it comes from by unfolding alone. */
  readonly descent?: Bound;
}

export type InvariantLookup = Pick<ReadonlyMap<Predicate, Invariant>, "get">;

/** What an atom implies by itself. */
export function summaryOf(
  atom: Term,
  invariants: InvariantLookup,
): Pick<Invariant, "pure" | "allocations"> {
  if (isPointsTo(atom)) return { pure: [], allocations: [always(addressOf(atom))] };

  const invariant = isPredicateCall(atom) ? invariants.get(atom.symbol) : undefined;
  const { parameters = [], pure = [], allocations = [] } = invariant ?? {};
  const atCall = substituter(pairUp(parameters, atom.operands));
  return { pure: pure.map(atCall), allocations: mapAllocations(allocations, atCall) };
}

export function mapAllocations(
  allocations: readonly Allocation[],
  rewrite: (term: Term) => Term,
): Allocation[] {
  return allocations.map((one) => ({
    condition: rewrite(one.condition),
    location: rewrite(one.location),
  }));
}

function always(location: Term): Allocation {
  return { condition: TRUE, location };
}

export function isAllocatedBy(location: Term, allocations: readonly Allocation[]): Term {
  const cases = allocations.flatMap((one) => {
    return one.location.sort === location.sort
      ? and([one.condition, equal(location, one.location)])
      : [];
  });
  return or(cases);
}

/** A condition under which the part does not allocate the location: it is nil, avoided or elsewhere. */
export function isOutside(part: Part, location: Term, parts: Iterable<Part>): Term {
  const elsewhere = [...parts].filter((other) => other !== part).flatMap((one) => one.allocations);
  const excluded = [nil(location.sort), ...part.avoided].map(always);
  return isAllocatedBy(location, [...excluded, ...elsewhere]);
}

/** What the union of the parts avoids. */
export function avoidedByEach([first, ...others]: readonly Part[]): Term[] {
  return first?.avoided.filter((one) => others.every(({ avoided }) => avoided.includes(one))) ?? [];
}

/** No part allocates nil, what it avoids, or what another part allocates. */
export function disjointness(parts: readonly Part[], budget: Budget): Term[] {
  const differ = (one: Allocation, others: readonly Allocation[]): Term[] => {
    return others.flatMap(({ condition, location }) => {
      budget.tick();
      if (location.sort !== one.location.sort) return [];
      return implies(and([one.condition, condition]), notEqual(one.location, location));
    });
  };

  // Cells may be many, so one `distinct` for each sort stands for their pairs.
  const cells = parts.filter(({ atom }) => isPointsTo(atom)).flatMap((one) => one.allocations);
  const bySort = groupBy(cells, ({ location }) => location.sort);
  const facts = [...bySort.values()].map((own) => distinct(own.map(({ location }) => location)));

  for (const { allocations, avoided } of parts) {
    for (const one of allocations) {
      facts.push(...differ(one, [nil(one.location.sort), ...avoided].map(always)));
    }
  }

  const taken = [...cells];
  for (const { atom, allocations } of parts) {
    if (isPointsTo(atom)) continue;
    for (const fact of allocations.flatMap((one) => differ(one, taken))) facts.push(fact);
    taken.push(...allocations);
  }
  return facts;
}
