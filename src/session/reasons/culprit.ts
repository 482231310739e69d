/** Finds the first part of a right side that fails, by testing ever longer prefixes of it. */
import { exists, and, type Join, sep } from "../../logic/builders.js";
import type { Heap } from "../../logic/heap.js";
import type { Term } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";

export interface Culprit {
  /**
   * - `conjunct`: a pure conjunct that fails whatever is matched.
   * - `atom`: an atom with no match.
   * - `overlap`: an atom that has a match alone, but none together with the atoms before it.
   * - `constraint`: a pure conjunct that no match of the atoms satisfies.
   */
  readonly kind: "conjunct" | "atom" | "overlap" | "constraint";
  readonly term: Term;
}

/** `undefined` if the heap, with any cells to spare, does not fail. */
export async function findCulprit(
  { existentials, pure, atoms }: Heap,
  join: Join,
  fails: (formula: Term) => Promise<boolean>,
): Promise<Culprit | undefined> {
  const isOpen = (fact: Term): boolean => {
    const mentioned = freeVariables([fact]);
    return existentials.some((one) => mentioned.has(one));
  };
  const partFails = (facts: readonly Term[], parts: readonly Term[]): Promise<boolean> => {
    const body = and([...facts, parts.length === 0 ? TRUE : join([sep(parts), TRUE])]);
    const mentioned = freeVariables([body]);
    const used = existentials.filter((one) => mentioned.has(one));
    return fails(exists(used, body));
  };

  const closed = pure.filter((fact) => !isOpen(fact));
  const conjunct = await firstToFail(closed, (prefix) => partFails(prefix, []));
  if (conjunct !== undefined) return { kind: "conjunct", term: conjunct };

  const wanted = atoms.filter((atom) => atom !== TRUE);
  const atom = await firstToFail(wanted, (prefix) => partFails([], prefix));
  if (atom !== undefined) {
    const failsAlone = wanted.length === 1 || (await partFails([], [atom]));
    return { kind: failsAlone ? "atom" : "overlap", term: atom };
  }

  const constraint = await firstToFail(pure.filter(isOpen), (prefix) => partFails(prefix, wanted));
  return constraint && { kind: wanted.length > 0 ? "constraint" : "conjunct", term: constraint };
}

/** The last part of the shortest prefix that fails. A longer prefix is stronger, so this bisects. */
async function firstToFail(
  parts: readonly Term[],
  fails: (prefix: readonly Term[]) => Promise<boolean>,
): Promise<Term | undefined> {
  if (parts.length === 0 || !(await fails(parts))) return undefined;

  let [passing, failing] = [0, parts.length];
  while (failing - passing > 1) {
    const middle = (passing + failing) >> 1;
    if (await fails(parts.slice(0, middle))) failing = middle;
    else passing = middle;
  }
  return parts[failing - 1];
}
