/**
 * Whether lemmas that use one another make an induction, by size-change termination. The measures of
 * a lemma are the size of its heap and the depth of each call among its premises.
 */
import type { Budget } from "../logic/budget.js";

/** The measure that is the size of the heap. Any other is the position of a premise. */
const HEAP = -1;

/** A measure of the lemma being proved that bounds something, strictly or not. */
export interface Bound {
  readonly from: number;
  readonly isStrict: boolean;
}

/** For some measures of a lemma that is used, the bound on each. */
export type SizeChange = ReadonlyMap<number, Bound>;

export interface Use<Lemma> {
  readonly caller: Lemma;
  readonly callee: Lemma;
  readonly change: SizeChange;
}

export function sizeChangeOf(
  premises: readonly (Bound | undefined)[],
  isHeapSmaller: boolean,
): SizeChange {
  const change = new Map([[HEAP, { from: HEAP, isStrict: isHeapSmaller }]]);
  premises.forEach((bound, position) => bound && change.set(position, bound));
  return change;
}

/** Every way from a lemma back to itself, if it is repeated, lowers some measure for ever. */
export function isWellFounded<Lemma>(uses: readonly Use<Lemma>[], budget: Budget): boolean {
  const lemmas = [...new Set(uses.flatMap(({ caller, callee }) => [caller, callee]))];
  const nameOf = ({ caller, callee, change }: Use<Lemma>): string =>
    JSON.stringify([lemmas.indexOf(caller), lemmas.indexOf(callee), ...change]);
  const ways = new Map(uses.map((use) => [nameOf(use), use]));

  for (const way of ways.values()) {
    if (way.caller === way.callee && !hasStrictCycle(way.change)) return false;

    for (const { callee, change } of uses.filter(({ caller }) => caller === way.callee)) {
      budget.tick();
      const longer = { caller: way.caller, callee, change: followedBy(way.change, change) };
      ways.set(nameOf(longer), longer);
    }
  }
  return true;
}

function followedBy(earlier: SizeChange, later: SizeChange): SizeChange {
  const change = new Map<number, Bound>();
  for (const [measure, { from, isStrict }] of later) {
    const bound = earlier.get(from);
    if (bound) change.set(measure, { from: bound.from, isStrict: isStrict || bound.isStrict });
  }
  return change;
}

/** Each measure has one bound at most, so following the bounds finds the only cycle through it. */
function hasStrictCycle(change: SizeChange): boolean {
  return [...change].some(([start, first]) => {
    let bound: Bound | undefined = first.isStrict ? first : undefined;
    for (let steps = change.size; bound && bound.from !== start && steps > 0; steps--) {
      bound = change.get(bound.from);
    }
    return bound?.from === start;
  });
}
