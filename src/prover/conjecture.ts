/** Lemmas as the search holds them: stated first, and proved when some proof wants to use them. */
import type { Derivation, Grant, Lemma, Sequent } from "../evidence/proof/proof.js";
import type { Term, Variable } from "../logic/terms.js";

export interface Conjecture {
  readonly name: string;
  readonly statement: Sequent;
  readonly induction?: Induction;
  /** Set once it is proved, and all the lemmas that it uses are. */
  proof?: Argument | { readonly derivation: Grant; readonly uses: readonly Conjecture[] };
  /** It is a lemma of the script. */
  readonly isStated?: boolean;
  /** The constants that such a lemma is about. It holds for their values alone. */
  readonly constants?: readonly Variable[];
  /** Some case of it has a counter-model. */
  isRefuted?: boolean;
}

/** How a lemma's proof uses the lemma, where its atoms leave some variables open. */
export interface Induction {
  /** Each such variable, and what it is one step further down. */
  readonly values: readonly (readonly [own: Term, value: Term])[];
  /** The case that needs no further step. */
  readonly endsIf?: Term;
}

export interface Argument {
  readonly derivation: Derivation;
  readonly uses: readonly Conjecture[];
}

/** Names are printed in proofs, and the identifiers of terms vary with garbage collection. */
let conjectureCount = 0;

export function newConjecture(kind: string, statement: Sequent): Conjecture {
  return { name: `${kind}-${++conjectureCount}`, statement };
}

/** The proved lemmas, and all that they use. */
export function lemmasBehind(roots: readonly Conjecture[]): Lemma[] {
  const reached = new Set(roots);
  const lemmas: Lemma[] = [];

  for (const { name, statement, proof } of reached) {
    if (proof === undefined) throw new Error(`the lemma ${name} is used without a proof`);

    lemmas.push({ name, statement, derivation: proof.derivation });
    for (const used of proof.uses) reached.add(used);
  }
  return lemmas;
}
