/**
 * Why cycles of lemmas are sound. A counter-model of a lemma gives one of some lemma that it
 * applies, and so on for ever. A counter-model has measures, all natural numbers: the size of its
 * heap, and for each call among the premises the number of unfoldings that it needs. If some measure
 * falls infinitely often along every endless chain of applications, there is no counter-model.
 *
 * That is size-change termination (Lee, Jones and Ben-Amram, POPL 2001): close the links under
 * composition, and require a strict arc from a measure to itself in each idempotent loop.
 */
import type { Budget } from "../../logic/budget.js";

/** The measure that is the size of the heap. Any other is the position of a premise. */
const HEAP_SIZE = -1;

/** The callee's measure `to` is at most the caller's measure `from`, or less if strict. */
export interface Arc {
  readonly from: number;
  readonly to: number;
  readonly isStrict: boolean;
}

/** The derivation of one lemma applies another. At most one arc leads to each measure. */
export interface Link {
  readonly caller: string;
  readonly callee: string;
  readonly arcs: readonly Arc[];
}

/** Which premise an atom comes from by unfolding alone, and whether it took an unfolding. */
export type Trace = Omit<Arc, "to">;

export function arcsOf(traces: readonly (Trace | undefined)[]): Arc[] {
  return traces.flatMap((trace, to) => (trace === undefined ? [] : [{ ...trace, to }]));
}

/** For a lemma that is applied to a part of the caller's heap. */
export function heapArc(leavesCell: boolean): Arc {
  return { from: HEAP_SIZE, to: HEAP_SIZE, isStrict: leavesCell };
}

export function everyCycleDescends(links: readonly Link[], budget: Budget): boolean {
  const paths = new Map(links.map((link) => [keyOf(link), link]));
  const steps = [...paths.values()];

  for (const path of paths.values()) {
    const isIdempotentLoop =
      path.caller === path.callee && keyOf(compose(path, path)) === keyOf(path);
    if (isIdempotentLoop && !path.arcs.some((arc) => arc.isStrict && arc.from === arc.to)) {
      return false;
    }

    for (const step of steps) {
      budget.tick();
      if (step.caller !== path.callee) continue;

      const longer = compose(path, step);
      paths.set(keyOf(longer), longer);
    }
  }
  return true;
}

function compose(first: Link, second: Link): Link {
  const arcs = second.arcs.flatMap((arc) => {
    const before = first.arcs.find(({ to }) => to === arc.from);
    if (before === undefined) return [];
    return [{ from: before.from, to: arc.to, isStrict: before.isStrict || arc.isStrict }];
  });
  return { caller: first.caller, callee: second.callee, arcs };
}

function keyOf({ caller, callee, arcs }: Link): string {
  return JSON.stringify([caller, callee, arcs.map((arc) => [arc.from, arc.to, arc.isStrict])]);
}
