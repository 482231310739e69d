/**
 * How the locations that a formula does not name are represented. An infinite sort always has more.
 * A finite one is listed if it is small. If it is large it behaves like any other large one, but a
 * wand can still tell that the heap leaves few addresses free. docs/boolean.md has the argument.
 */
import { sizeOf, valuesOf } from "../../logic/domains.js";
import type { Sort } from "../../logic/sorts.js";
import { isOperation, isSpatial, type Term } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { isDetermined, isSplit } from "./formulas.js";

/** Up to this size a sort is listed in any case, which also decides quantified locations. */
const ALWAYS_LISTED = 16;

/** A formula tells apart numbers of anonymous locations, allocated and free, only below these. */
export interface Thresholds {
  readonly allocated: number;
  readonly free: number;
}

/** The values of a sort that has no more than `demand`, or few. */
export function listedValues(sort: Sort, demand: number): Term[] | undefined {
  const size = sizeOf(sort);
  const isSmall = typeof size === "bigint" && size <= Math.max(ALWAYS_LISTED, demand);
  return isSmall ? [...valuesOf(sort)] : undefined;
}

const NONE: Thresholds = { allocated: 0, free: 0 };

/** For a finite sort, where what one part of a split allocates is free in the eyes of the others. */
export function finiteThresholds(formulas: readonly Term[]): Thresholds {
  const memo = new Map<Term, Thresholds>();
  const ofPure = (term: Term): Thresholds | undefined => (isSpatial(term) ? undefined : NONE);
  return largest(formulas.map((formula) => foldTerm(formula, combine, memo, ofPure)));
}

function combine(term: Term, operands: Thresholds[]): Thresholds {
  const { allocated, free } = largest(operands);
  if (isDetermined(term)) return { allocated: 1, free };

  if (isOperation(term, "wand")) {
    const [premise, conclusion] = operands;
    const added = isDetermined(term.operands[0]) ? 0 : allocated;
    return { allocated: Math.max(conclusion.allocated, premise.free), free: added + free };
  }
  if (!isSplit(term)) return { allocated, free };

  const shares = operands.filter((_, position) => !isDetermined(term.operands[position]));
  return { allocated: shares.reduce((sum, it) => sum + Math.max(it.allocated, free), 0), free };
}

function largest(all: readonly Thresholds[]): Thresholds {
  return {
    allocated: all.reduce((most, it) => Math.max(most, it.allocated), 0),
    free: all.reduce((most, it) => Math.max(most, it.free), 0),
  };
}
