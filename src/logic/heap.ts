/**
 * The one type of heap. It is plain data over terms, so the prover can hand it to the proof checker,
 * though each reads formulas and reasons by itself. `heap/` has the operations on it.
 */
import { isOperation, type Call, type Operation, type Term, type Variable } from "./terms.js";
import type { AbstractPredicate, RecursiveFunction } from "./symbols.js";

/**
 * ∃ existentials. pure ∧ (atom ∗ … ∗ atom). With no atom the heap is empty. At most one atom is
 * `true`, which holds on any heap, and it comes last.
 */
export interface Heap {
  readonly existentials: readonly Variable[];
  /** Heap-free conjuncts, each with any Boolean structure. */
  readonly pure: readonly Term[];
  /** An atom may itself be a tree of `wsep`, `sep` and `index` over further atoms. */
  readonly atoms: readonly Term[];
}

export type Predicate = RecursiveFunction;

/** `(pto address content)`. The sort of the content picks the layer. */
export type PointsTo = Operation & { readonly operator: "pto" };

export type PredicateCall = Call & { readonly symbol: Predicate };

export function isPointsTo(term: Term): term is PointsTo {
  return isOperation(term, "pto");
}

export function isPredicateCall(term: Term): term is PredicateCall {
  return term.kind === "call" && term.symbol.kind === "predicate";
}

export function isAbstractCall(term: Term): term is Call & { readonly symbol: AbstractPredicate } {
  return term.kind === "call" && term.symbol.kind === "abstract";
}
