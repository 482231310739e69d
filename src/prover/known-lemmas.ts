/** The lemmas of the script, as the prover sees them. */
import type { Assumption, Grant } from "../evidence/proof/proof.js";
import type { Term } from "../logic/terms.js";
import type { Conjecture } from "./conjecture.js";

export interface KnownLemmas {
  /** All that the script assumes, which a model has to satisfy. */
  readonly assumptions?: readonly Assumption[];
  /** Those that may bear on these formulas. There are more with more effort. */
  about(formulas: readonly Term[], effort: number): Conjecture[];
  /** Is told what an accepted proof takes for granted. */
  noteUse(grants: Iterable<Grant>): void;
}

export const NO_LEMMAS: KnownLemmas = { about: () => [], noteUse: () => undefined };
