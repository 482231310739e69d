/** Unknown predicates, and the entailments that their definitions have to meet. */
import { isAbstractCall, type Heap } from "../../logic/heap.js";
import type { AbstractPredicate, UnknownPredicate } from "../../logic/symbols.js";
import type { Call, Term, Variable } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";

/** left ⊨ right, for all values of the constants. */
export interface Requirement {
  readonly left: Term;
  readonly right: Term;
  /** The sides of the command that it comes from. */
  readonly written: { readonly left: Term; readonly right: Term };
}

export type Unknowns = ReadonlyMap<AbstractPredicate, UnknownPredicate>;

export interface Problem {
  readonly unknowns: Unknowns;
  readonly requirements: readonly Requirement[];
  readonly admitted?: readonly Admission[];
}

/** Cases that a precondition gets beside those that are derived, for the sake of a requirement. */
export interface Admission extends Draft {
  readonly requirement: Requirement;
  readonly symbol: AbstractPredicate;
}

/** A definition in the making. Its rules call unknowns and helpers as abstract predicates. */
export interface Draft {
  readonly parameters: readonly Variable[];
  readonly rules: readonly Heap[];
}

export type Drafts = Map<AbstractPredicate, Draft>;

export type UnknownCall = Call & { readonly symbol: AbstractPredicate };

export function roleOf(atom: Term, unknowns: Unknowns): UnknownPredicate["role"] | undefined {
  return isAbstractCall(atom) ? unknowns.get(atom.symbol)?.role : undefined;
}

export function unknownsIn(formulas: readonly Term[], unknowns: Unknowns): UnknownPredicate[] {
  return subterms(formulas)
    .filter(isAbstractCall)
    .flatMap(({ symbol }) => unknowns.get(symbol) ?? []);
}
