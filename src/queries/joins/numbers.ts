/** What two sets of facts both say of some integers: equations, congruences and bounds. */
import { Conjecture } from "../../analysis/invariants/conjecture.js";
import { and, atMost, difference, not } from "../../logic/builders.js";
import { INT } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { integer, integerOf, ZERO } from "../../logic/values.js";
import type { Facts } from "../../prover/facts.js";
import { absolute } from "../../pure/arithmetic/linear.js";
import type { Workspace } from "../workspace.js";

/** The least lattice that holds the terms' values in both, learnt from the models that lie outside it. */
export async function commonLattice(
  premises: readonly (readonly Term[])[],
  terms: readonly Term[],
  { decide, budget }: Workspace,
): Promise<readonly Term[]> {
  if (terms.length === 0) return [];

  const measures = { terms, thresholds: [], hasCongruences: true };
  const conjecture = new Conjecture({ candidates: [], stated: [], measures, heeds: () => true });

  for (const facts of premises) {
    for (;;) {
      const escape = not(and(conjecture.facts));
      const verdict = await decide([...facts, ...conjecture.observers(), escape], budget);
      if (verdict.answer === "unknown") return [];
      if (verdict.answer === "unsat") break;

      conjecture.admit(await verdict.model(budget));
    }
  }
  return conjecture.facts;
}

/**
 * Bounds on each term and on each difference. Widening keeps the tightest bound of the earlier facts
 * or none. Without it, the bound is the tightest that holds of both.
 */
export function commonBounds(
  [earlier, later]: readonly Facts[],
  terms: readonly Term[],
  widens: boolean,
): Term[] {
  const numerals = numeralsIn([...earlier.formulas, ...later.formulas]);
  const limit = numerals.reduce((total, numeral) => total + 2n * absolute(numeral), 2n);
  const holds = (form: Term, bound: bigint, sides: readonly Facts[]): boolean => {
    return sides.every((facts) => facts.plainlyImply(atMost(form, integer(bound))));
  };
  const tightest = (form: Term): bigint | undefined => {
    const sides = widens ? [earlier] : [earlier, later];
    if (!holds(form, limit, sides)) return undefined;
    return leastWith((bound) => holds(form, bound, sides), -limit, limit);
  };
  const kept = (form: Term, bound: bigint | undefined): Term[] => {
    return bound !== undefined && holds(form, bound, [later]) ? [atMost(form, integer(bound))] : [];
  };

  const negations = terms.map((term) => difference(ZERO, term));
  const [lower, upper] = [negations.map(tightest), terms.map(tightest)];
  const differences = terms.flatMap((one, first) => {
    return terms.flatMap((other, second) => {
      const form = difference(one, other);
      const bound = first !== second && holds(form, limit, [later]) ? tightest(form) : undefined;

      // One that only adds up two bounds would bring them back loosened, unless it is just an order.
      const [high, low] = [upper[first], lower[second]];
      const isSum = high !== undefined && low !== undefined && bound === high + low;
      return isSum && bound !== 0n && bound !== -1n ? [] : kept(form, bound);
    });
  });
  return [
    ...negations.flatMap((form, position) => kept(form, lower[position])),
    ...terms.flatMap((form, position) => kept(form, upper[position])),
    ...differences,
  ];
}

/** Precondition: the test is monotone, and holds of `high`. */
function leastWith(holds: (value: bigint) => boolean, low: bigint, high: bigint): bigint {
  while (low < high) {
    const middle = low + (high - low) / 2n;
    if (holds(middle)) high = middle;
    else low = middle + 1n;
  }
  return high;
}

export function numeralsIn(terms: readonly Term[]): bigint[] {
  return subterms(terms).flatMap((term) => (term.sort === INT ? (integerOf(term) ?? []) : []));
}
