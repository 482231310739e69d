/**
 * What a proof by induction is. It is plain data over terms, and holds every invariant and lemma
 * that it uses.
 *
 * A derivation reasons forwards about one heap. It knows pure facts, and a list of atoms whose
 * separating conjunction is that heap. Steps rewrite some atoms to others until they are those of
 * the conclusion. Atoms are numbered from 0 along a branch in the order in which they arise, and a
 * number is never reused.
 *
 * A variable that a step introduces is only a name: the checker makes a new variable for it. So no
 * proof can capture a variable, and there are no conditions on freshness.
 */
import type { RecursiveFunction } from "../../logic/symbols.js";
import type { Term, Variable } from "../../logic/terms.js";

/**
 * ∃ existentials. pure ∧ (atom ∗ … ∗ atom). An atom is a `pto` or a call of a predicate. The last
 * one may also be `true`, which holds on any heap.
 */
export interface Heap {
  readonly existentials: readonly Variable[];
  readonly pure: readonly Term[];
  readonly atoms: readonly Term[];
}

/** For all values of the variables, pure ∧ atoms ⊨ the disjunction of the conclusion. */
export interface Sequent {
  readonly variables: readonly Variable[];
  readonly pure: readonly Term[];
  readonly atoms: readonly Term[];
  /** Further premises: the atom at this position does not allocate this location. */
  readonly avoided: readonly { readonly atom: number; readonly location: Term }[];
  readonly conclusion: readonly Heap[];
}

/** Lemmas may apply one another in cycles, if every cycle descends (`descent.ts`). */
export interface Lemma {
  readonly name: string;
  readonly statement: Sequent;
  readonly derivation: Derivation;
}

/** If the condition holds, the location is allocated. */
export interface Allocation {
  readonly condition: Term;
  readonly location: Term;
}

/** What holds of every call of a predicate. Each case of its definition has to preserve it. */
export interface Invariant {
  readonly predicate: RecursiveFunction;
  readonly parameters: readonly Variable[];
  readonly pure: readonly Term[];
  readonly allocations: readonly Allocation[];
}

export interface Proof {
  readonly invariants: readonly Invariant[];
  readonly lemmas: readonly Lemma[];
  /** One for each sequent that `readProblem` makes of the assertions, in its order. */
  readonly cases: readonly Case[];
}

/** Names for the variables of a heap or a sequent, and how the proof goes on from it. */
export interface Case {
  readonly variables: readonly Variable[];
  readonly derivation: Derivation;
}

export type Derivation = Absurd | Close | Split | Choose | Unfold | Fold | Apply;

/** The facts contradict one another. */
interface Absurd {
  readonly rule: "absurd";
}

/**
 * A heap or a sequent holds of some atoms, once these terms are put for its variables. The atoms
 * are listed in its order, and its `true` takes all that remain of them. The facts have to imply
 * its pure part, and that corresponding operands are equal.
 */
export interface Instance {
  readonly terms: readonly Term[];
  readonly atoms: readonly number[];
}

/** All atoms together are an instance of one disjunct of the conclusion. */
export interface Close extends Instance {
  readonly rule: "close";
  readonly disjunct: number;
}

/** A pure condition holds, or it does not. */
export interface Split {
  readonly rule: "split";
  readonly condition: Term;
  readonly whenTrue: Derivation;
  readonly whenFalse: Derivation;
}

/** The facts imply ∃ variables. condition, so the condition becomes a fact. */
export interface Choose extends Case {
  readonly rule: "choose";
  readonly condition: Term;
}

/** A call is replaced by each case of its definition, in the order of `readCases`. */
export interface Unfold {
  readonly rule: "unfold";
  readonly atom: number;
  readonly cases: readonly Case[];
}

/** An instance of one case of a definition is replaced by the call. */
export interface Fold extends Instance {
  readonly rule: "fold";
  readonly call: Term;
  readonly case: number;
  readonly derivation: Derivation;
}

/** An instance of a lemma's premises is replaced by each disjunct of its conclusion. */
export interface Apply extends Instance {
  readonly rule: "apply";
  readonly lemma: string;
  readonly cases: readonly Case[];
}

/** Why the checker does not accept a proof, or cannot read a formula. */
export class Refusal extends Error {}
