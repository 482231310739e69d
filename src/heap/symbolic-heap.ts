/**
 * A symbolic heap is ∃ existentials. pure ∧ (cells ∗ calls), with `∗ true` added if it is open.
 * It is plain data over terms, and assumes nothing about sorts, layers or the form of a content.
 */
import { and, exists, pointsTo, sep } from "../logic/builders.js";
import { freshCopies, pairUp, type Substitution, substituter } from "../logic/substitution.js";
import type { RecursiveFunction } from "../logic/symbols.js";
import { call, type Term, type Variable } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";

/** The sort of the content picks the layer. The content may be any heap-free term. */
export interface PointsTo {
  readonly location: Term;
  readonly content: Term;
}

export interface PredicateCall {
  readonly predicate: RecursiveFunction;
  readonly operands: readonly Term[];
}

export interface SymbolicHeap {
  readonly existentials: readonly Variable[];
  /** Heap-free conjuncts, each with any Boolean structure. */
  readonly pure: readonly Term[];
  readonly cells: readonly PointsTo[];
  readonly calls: readonly PredicateCall[];
  /** False if the heap may hold more than the atoms say, as in `(sep A true)` or a pure formula. */
  readonly isExact: boolean;
}

export const EMPTY_HEAP: SymbolicHeap = {
  existentials: [],
  pure: [],
  cells: [],
  calls: [],
  isExact: true,
};

/** The separating conjunction. Precondition: no existential of one heap occurs in another. */
export function separate(heaps: readonly SymbolicHeap[]): SymbolicHeap {
  return {
    existentials: heaps.flatMap((heap) => heap.existentials),
    pure: heaps.flatMap((heap) => heap.pure),
    cells: heaps.flatMap((heap) => heap.cells),
    calls: heaps.flatMap((heap) => heap.calls),
    isExact: heaps.every((heap) => heap.isExact),
  };
}

/** Replaces free variables. The existentials of the result are fresh, so nothing is captured. */
export function instantiateHeap(heap: SymbolicHeap, substitution: Substitution): SymbolicHeap {
  const existentials = freshCopies(heap.existentials);
  const replacements = new Map([...substitution, ...pairUp(heap.existentials, existentials)]);
  return { ...mapTerms(heap, substituter(replacements)), existentials };
}

/** Rewrites every heap-free term, and leaves the list of existentials as it is. */
export function mapTerms(heap: SymbolicHeap, rewrite: (term: Term) => Term): SymbolicHeap {
  return {
    ...heap,
    pure: heap.pure.map((conjunct) => rewrite(conjunct)),
    cells: heap.cells.map(({ location, content }) => {
      return { location: rewrite(location), content: rewrite(content) };
    }),
    calls: heap.calls.map(({ predicate, operands }) => {
      return { predicate, operands: operands.map((operand) => rewrite(operand)) };
    }),
  };
}

/** The pure conjuncts and the operands of the atoms. */
export function termsOfHeap(heap: SymbolicHeap): Term[] {
  return [
    ...heap.pure,
    ...heap.cells.flatMap(({ location, content }) => [location, content]),
    ...heap.calls.flatMap(({ operands }) => operands),
  ];
}

/** Constants that only a called definition mentions are left out. */
export function freeVariablesOfHeap(heap: SymbolicHeap): Set<Variable> {
  const free = freeVariables(termsOfHeap(heap));
  for (const variable of heap.existentials) free.delete(variable);
  return free;
}

export function cellToTerm({ location, content }: PointsTo): Term {
  return pointsTo(location, content);
}

export function callToTerm({ predicate, operands }: PredicateCall): Term {
  return call(predicate, operands);
}

export function heapToTerm(heap: SymbolicHeap): Term {
  const atoms = [...heap.cells.map(cellToTerm), ...heap.calls.map(callToTerm)];
  const spatial = sep(heap.isExact ? atoms : [...atoms, TRUE]);
  return exists(heap.existentials, and([...heap.pure, spatial]));
}
