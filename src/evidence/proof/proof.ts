/**
 * What a proof by induction is. It is plain data over terms, and holds every invariant and lemma
 * that it uses.
 *
 * A derivation reasons forwards about one heap. It knows pure facts, and a list of atoms whose
 * separating conjunction is that heap. Steps rewrite some atoms to others until they are those of
 * the conclusion. Atoms are numbered from 0 along a branch in the order in which they arise, and a
 * number is never reused. An overlay has no number: each of its leaves has one (`leaves.ts`).
 *
 * A variable that a step introduces is only a name: the checker makes a new variable for it. So no
 * proof can capture a variable, and there are no conditions on freshness.
 */
import type { Heap } from "../../logic/heap.js";
import type { RecursiveFunction } from "../../logic/symbols.js";
import type { Term, Variable } from "../../logic/terms.js";
import type { Certificate, Refused, UnknownReason } from "../../logic/verdict.js";
import type { Version } from "./versions.js";

/** For all values of the variables, pure ∧ atoms ⊨ the disjunction of the conclusion. */
export interface Sequent {
  readonly variables: readonly Variable[];
  readonly pure: readonly Term[];
  readonly atoms: readonly Term[];
  /** Further premises: the leaf at this position does not allocate this location. */
  readonly avoided: readonly { readonly atom: number; readonly location: Term }[];
  readonly conclusion: readonly Heap[];
}

/** Lemmas may apply one another in cycles, if every cycle descends (`descent.ts`). */
export interface Lemma {
  readonly name: string;
  readonly statement: Sequent;
  readonly derivation: Derivation | Grant;
}

/** What `assume-lemma` says: for all values of the variables, the left side entails the right. */
export interface Assumption {
  readonly name: string;
  /** The name in a proof. It is not the script's if an earlier assumption has that one. */
  readonly label: string;
  readonly variables: readonly Variable[];
  readonly left: Term;
  readonly right: Term;
}

/**
 * Why a lemma needs no derivation. An assumed one is compared with the script's words. A decided one
 * is a procedure's word, so no text can state it, and a proof that has one is not called a proof.
 */
export type Grant =
  | { readonly rule: "assumed"; readonly assumption: Assumption }
  | {
      readonly rule: "decided";
      readonly name: string;
      readonly assumptions: readonly Assumption[];
    };

/** If the condition holds, the location is allocated. With shares, it is so wholly in some layer. */
export interface Allocation {
  readonly condition: Term;
  readonly location: Term;
}

/** A Boolean that each call has a value of, and that is true only if the call allocates the location. */
export interface Flag {
  readonly name: Variable;
  readonly location: Term;
}

/** What holds of every call of a predicate. Each case of its definition has to preserve it. */
export interface Invariant {
  readonly predicate: RecursiveFunction;
  readonly parameters: readonly Variable[];
  /** The facts and the conditions may mention them, so a call can allocate one location or another. */
  readonly flags?: readonly Flag[];
  /** Names for the set of locations that the call allocates, each of its own sort. */
  readonly footprints?: readonly Variable[];
  readonly pure: readonly Term[];
  readonly allocations: readonly Allocation[];
  /** Parameters that determine its heap and the other parameters (`precision.ts`). */
  readonly precise?: readonly Variable[];
}

export interface Proof {
  /** Only a proof that was read from text has one. */
  readonly version?: Version;
  /** Spatial subformulas of the assertions that are read as opaque atoms, and not taken apart. */
  readonly opaque?: readonly Term[];
  readonly invariants: readonly Invariant[];
  readonly lemmas: readonly Lemma[];
  /** One for each sequent that `Reader.problem` makes of the assertions, in its order. */
  readonly cases: readonly Case[];
  /** A refutation of the heap-free assertions alone. A proof that has one has nothing else. */
  readonly induction?: Induction;
}

export interface ProofCertificate extends Certificate {
  readonly kind: "proof";
  readonly proof: Proof;
}

/** What is added to some formulas, so that they are refuted with recursive functions uninterpreted. */
export interface Hints {
  /** Calls, each of which equals its function's body at its operands. */
  readonly unfolded: readonly Term[];
  readonly uses: readonly { readonly theorem: string; readonly terms: readonly Term[] }[];
}

/** A heap-free claim, for all values of the variables. It may use itself where its measure falls. */
export interface Theorem extends Hints {
  readonly name: string;
  readonly variables: readonly Variable[];
  readonly claim: Term;
  /** Integers and values of datatypes, in lexicographic order. */
  readonly measure: readonly Term[];
}

export interface Induction extends Hints {
  /** Names for the variables that `outerLiterals` opens in the assertions. */
  readonly witnesses: readonly Variable[];
  /** Each comes after the others that it uses. */
  readonly theorems: readonly Theorem[];
}

/** Names for the variables of a heap or a sequent, and how the proof goes on from it. */
export interface Case {
  readonly variables: readonly Variable[];
  readonly derivation: Derivation;
}

export type Derivation =
  | Absurd
  | Close
  | Split
  | Choose
  | Footprint
  | Unfold
  | Fold
  | Apply
  | Package
  | ModusPonens
  | Reshare
  | RangeStep;

export type RangeStep = Divide | Drop | Picking | Wrap | Gather | Recast;

/** The facts contradict one another. */
interface Absurd {
  readonly rule: "absurd";
}

/**
 * A heap or a sequent holds of some atoms, once these terms are put for its variables. The atoms
 * are listed in the order of its leaves, and its final `true` takes all that remain of them. The facts
 * have to imply its pure part, that corresponding operands are equal, that each index is the
 * footprint of what is under it, and that overlaid atoms are apart where it separates them.
 */
export interface Instance {
  readonly terms: readonly Term[];
  readonly atoms: readonly number[];
  /** How many atoms each `true` before the last leaf takes. By default it is none. */
  readonly takes?: readonly number[];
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

/** A name for the set of locations that an atom allocates. */
export interface Footprint {
  readonly rule: "footprint";
  readonly atom: number;
  readonly name: Variable;
  readonly derivation: Derivation;
}

/** A call or an opaque atom is replaced by each of its cases, in the order of `Reader.casesOf`. */
export interface Unfold {
  readonly rule: "unfold";
  readonly atom: number;
  readonly cases: readonly Case[];
}

/** An instance of one case of a call or an opaque atom is replaced by that atom. */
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
  /** The lemma is used with this share of both of its sides. */
  readonly share?: Term;
  readonly cases: readonly Case[];
}

/** Shares of one heap are replaced by other shares of the first atom, which have the same sum. */
export interface Reshare {
  readonly rule: "reshare";
  readonly atoms: readonly number[];
  readonly fractions: readonly Term[];
  readonly derivation: Derivation;
}

/**
 * A disjunct of the conclusion is just ∀ variables. A −∗ B. Each case of A joins the heap in turn, and
 * B is then the conclusion. A case names those variables, and then its own existentials.
 */
export interface Package {
  readonly rule: "package";
  readonly disjunct: number;
  readonly cases: readonly Case[];
}

/**
 * An atom ∀ variables. A −∗ B and an instance of one case of A are replaced by each case of B. The
 * terms are for those variables, and then for the existentials of the case.
 */
export interface ModusPonens extends Instance {
  readonly rule: "modus-ponens";
  readonly wand: number;
  readonly case: number;
  readonly cases: readonly Case[];
}

/** A range becomes two: its indices that satisfy the condition, and the others. */
export interface Divide extends Case {
  readonly rule: "divide";
  readonly atom: number;
  readonly condition: Term;
}

/** A range with no index is `emp`. */
export interface Drop {
  readonly rule: "drop";
  readonly atom: number;
  readonly derivation: Derivation;
}

/** The atom is this range. It becomes the range without one index, and each case of the body there. */
export interface Picking {
  readonly rule: "pick";
  readonly atom: number;
  readonly range: Term;
  readonly terms: readonly Term[];
  readonly cases: readonly Case[];
}

/**
 * An instance of one case of the body becomes a range that has only that index. The terms are for
 * the index, and then for the existentials of the case.
 */
export interface Wrap extends Instance {
  readonly rule: "wrap";
  readonly range: Term;
  readonly case: number;
  readonly derivation: Derivation;
}

/** Some ranges become one, whose indices they share out. The variables name an index of that one. */
export interface Gather extends Case {
  readonly rule: "gather";
  readonly range: Term;
  readonly images: readonly Image[];
}

/**
 * The atom is this range, and the variables name an index of it. `forth` gives an index of the
 * gathered range, and `back` undoes that. From each case of this body, with atoms numbered from 0
 * again, a derivation gives the gathered body.
 */
export interface Image {
  readonly atom: number;
  readonly range: Term;
  readonly variables: readonly Variable[];
  readonly forth: readonly Term[];
  readonly back: readonly Term[];
  readonly cases: readonly Case[];
}

/** A block becomes the range of its cells, a share of a range that of its shares, or the reverse. */
export interface Recast {
  readonly rule: "recast";
  readonly atom: number;
  readonly result: Term;
  readonly derivation: Derivation;
}

/** Why the checker does not accept a proof, or cannot read a formula. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly undecided?: UnknownReason,
  ) {
    super(message);
  }

  /** `undecided` is absent if the decider has found the condition false. */
  static ofCondition(undecided: UnknownReason | undefined): Refusal {
    const fault = undecided ? "could not be decided" : "does not follow";
    return new Refusal(`a side condition ${fault}`, undecided);
  }

  get outcome(): Refused {
    const { message: explanation, undecided } = this;
    return { isAccepted: false, explanation, ...(undecided && { undecided }) };
  }
}

export function certificateOf(proof: Proof): ProofCertificate {
  return { kind: "proof", proof };
}

export function isGrant(derivation: Lemma["derivation"]): derivation is Grant {
  return derivation.rule === "assumed" || derivation.rule === "decided";
}

export function grantsOf({ lemmas }: Pick<Proof, "lemmas">): Grant[] {
  return lemmas.map(({ derivation }) => derivation).filter(isGrant);
}

export function assumptionsBehind(grants: Iterable<Grant>): Assumption[] {
  const all = [...grants].flatMap((one) =>
    one.rule === "assumed" ? one.assumption : one.assumptions,
  );
  return [...new Set(all)];
}
