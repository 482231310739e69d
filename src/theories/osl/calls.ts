/** A call in a reduction, and what the Parikh image of its grammar says of its operands. */
import type { Decoration } from "../../analysis/decorations/decoration.js";
import type { AnalysedSystem, Roles } from "../../analysis/decorations/system.js";
import type { Budget } from "../../logic/budget.js";
import {
  atMost,
  equal,
  implies,
  lessThan,
  scale,
  singleton,
  sum,
  union,
} from "../../logic/builders.js";
import type { PredicateCall } from "../../logic/heap.js";
import type { Term, Variable } from "../../logic/terms.js";
import { integer } from "../../logic/values.js";
import { cardinality, disjoint } from "./footprints.js";
import type { Kind } from "./grammar.js";
import type { ParikhImage } from "./parikh.js";

/**
 * Where an atom stands. Every case of a disjunction gets a Boolean constant, its guard, so no nesting
 * of `sep`, `wsep` and `or` is multiplied out.
 */
export interface Occurrence {
  readonly guard: Term;
  readonly isIndexed: boolean;
}

export interface ReducedCall extends Occurrence {
  /** Its operands are variables. */
  readonly atom: PredicateCall;
  readonly system: AnalysedSystem;
  readonly roles: Roles;
  readonly decorations: readonly Decoration[];
  /** For each decoration, whether the call has it. */
  readonly selectors: readonly Term[];
  readonly image?: ParikhImage;
  /** The unnamed locations of each kind. */
  readonly sets: ReadonlyMap<Kind, Variable>;
}

/** Defines the counters, the sets of unnamed locations and the collectors. */
export function sizeConstraints(call: ReducedCall, image: ParikhImage, budget: Budget): Term[] {
  const { guard, roles, sets } = call;
  const counters = roles.counters.map((form, index) => {
    budget.check();
    const value = sum([...form].map(([operand, factor]) => scale(factor, operand)));
    const total = image.total(({ increments }) => increments[index]);
    return implies(guard, equal(value, total));
  });

  return [
    ...image.constraints(budget),
    ...counters,
    ...[...sets].flatMap(([kind, set]) => defineSet(kind, set, image, roles)),
    ...roles.collectors.flatMap((collector, bit) => defineCollector(collector, bit, call)),
  ];
}

/** Allocated locations all differ. Members that are not allocated may coincide. */
function defineSet(kind: Kind, set: Term, image: ParikhImage, { slots }: Roles): Term[] {
  const size = cardinality(set);
  const count = image.total(({ kinds }) =>
    BigInt([...kinds.values()].filter((own) => own === kind).length),
  );
  const isPositive = (amount: Term): Term => lessThan(integer(0), amount);

  const apart = kind.apartFrom.map((slot) => disjoint(set, slots[slot]));
  if (kind.layer !== undefined) return [...apart, equal(size, count)];
  return [...apart, atMost(size, count), implies(isPositive(count), isPositive(size))];
}

function defineCollector(collector: Term, bit: number, call: ReducedCall): Term[] {
  const { roles, decorations, selectors, sets } = call;
  const isMember = (membership: number): boolean => ((membership >> bit) & 1) === 1;
  const unnamed = [...sets].flatMap(([kind, set]) => (isMember(kind.membership) ? [set] : []));

  return decorations.map(({ leaders, memberships }, index) => {
    const named = roles.slots.filter(
      (_, slot) => leaders[slot] === slot && isMember(memberships[slot]),
    );
    const members = union(collector.sort, [...named.map(singleton), ...unnamed]);
    return implies(selectors[index], equal(collector, members));
  });
}
