/** A model whose heap is not listed: rules say how to unfold each call until only cells are left. */
import type { Predicate, PredicateCall } from "./heap.js";
import type { Model } from "./model.js";
import type { Term, Variable } from "./terms.js";

export interface RuleModel {
  readonly kind: "rules";
  /** The values of constants and functions. Its heap is empty. */
  readonly store: Model;
  readonly rules: readonly ModelRule[];
  /** In turn, the calls of these in the assertions are first replaced by their definitions. */
  readonly inlined?: readonly Predicate[];
  /** One for each call in some case of the assertions, in their order. */
  readonly goal: readonly RuleUse[];
  /** They show that the denied heaps are false, given how many cells the model has. */
  readonly invariants?: readonly SizeInvariant[];
}

/** The formula holds of the operands of each call and of the number of its cells, which comes last. */
export interface SizeInvariant {
  readonly predicate: Predicate;
  readonly variables: readonly Variable[];
  readonly formula: Term;
}

/**
 * For all values of the variables that satisfy the guard, the call holds on some heap. Its cells are
 * at the claimed addresses, or are fresh: they can be placed outside any finite set of locations.
 */
export interface ModelRule {
  readonly variables: readonly Variable[];
  readonly guard: Term;
  readonly call: PredicateCall;
  readonly claims: readonly Claim[];
  /** The number of its cells, if that is needed. */
  readonly size?: Term;
  /** Integers and Booleans. The tuple falls, lexicographically, at each use that can lead back here. */
  readonly rank: readonly Term[];
  /** For the steps: values that differ from one another, and from all that are named elsewhere. */
  readonly fresh: readonly Variable[];
  /** Wherever the guard holds, one of them must apply. */
  readonly steps: readonly RuleStep[];
}

/** The heap may have a cell at the address if the condition holds. */
export interface Claim {
  readonly address: Term;
  readonly condition: Term;
}

/** One unfolding of a rule's call. Cases, existentials and calls are in the order of proofs. */
export interface RuleStep {
  /** The position of a case in the definition. */
  readonly position: number;
  /** One for each existential of the case. */
  readonly witnesses: readonly Term[];
  /** One for each call of the case. */
  readonly uses: readonly RuleUse[];
}

export interface RuleUse {
  /** A position in the table. */
  readonly rule: number;
  /** One for each variable of that rule. */
  readonly values: readonly Term[];
}
