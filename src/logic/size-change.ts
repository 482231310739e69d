/**
 * Size-change termination (Lee, Jones and Ben-Amram, POPL 2001): close the links under composition,
 * and require a strict arc from a measure to itself in each idempotent loop.
 */
import type { Budget } from "./budget.js";

/** The callee's measure `to` is at most the caller's measure `from`, or less if strict. */
export interface Arc {
  readonly from: number;
  readonly to: number;
  readonly isStrict: boolean;
}

/** A lemma applies another, or a function calls one. At most one arc leads to each measure. */
export interface Link {
  readonly caller: string;
  readonly callee: string;
  readonly arcs: readonly Arc[];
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
