/**
 * How the locations that a formula does not name are represented. An infinite sort always has more.
 * A finite one is listed if it is small. If it is large it behaves like any other large one, but a
 * wand can still tell that the heap leaves few addresses free.
 *
 * So a formula has two thresholds, a for the anonymous locations that are allocated and f for those
 * that are free:
 *
 *     Formula                    a                             f
 *     Determined                 1                             The largest of its operands'
 *     (sep A B)                  max(a(A), f) + max(a(B), f)   max(f(A), f(B))
 *     (wand A B), A determined   max(a(B), f(A))               max(f(A), f(B))
 *     (wand A B) otherwise       max(a(B), f(A))               max(a(A), a(B)) + max(f(A), f(B))
 *
 * What one part of a split allocates is free in the eyes of the other, and an extension is cut from
 * the free locations. By induction, a formula has one truth value on heaps that agree on both
 * counts up to these thresholds. So the sort is cut down to a + f anonymous locations. Heaps with
 * at most a of them are tried first. A model with more stands for one that leaves as few locations
 * of the real sort free, which for 64-bit words is too large to print.
 *
 * That count does not cover quantified locations, `index`, a `wsep` over several layers, or a second
 * location sort that is not listed. An infinite sort with the most layers lifts this limit.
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
