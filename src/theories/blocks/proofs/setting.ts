/** What all branches of one proof share: the lists, and the lemmas that are proved so far. */
import type { Lemma, Sequent } from "../../../evidence/proof/proof.js";
import type { Term } from "../../../logic/terms.js";
import { GiveUp, incomplete } from "../../../logic/verdict.js";
import type { Context } from "../../plugin.js";
import type { Vocabulary } from "../vocabulary.js";

/** A lemma that may be applied, as its own hypothesis too. Its premises may grow while it is proved. */
export interface Claim {
  readonly name: string;
  statement: Sequent;
}

export interface Setting extends Vocabulary {
  readonly context: Context;
  readonly lemmas: Lemmas;
  /** Each summary with a variable for its count, which has the same models and is faster to decide. */
  readonly withoutDivision: Map<Term, Term>;
}

export class Lemmas {
  readonly proved: Lemma[] = [];
  /** By what they are about. An entry with no claim is a lemma that has no proof. */
  readonly known = new Map<string, Claim | undefined>();
  private readonly counts = new Map<string, number>();

  claim(stem: string, statement: Sequent): Claim {
    const count = (this.counts.get(stem) ?? 0) + 1;
    this.counts.set(stem, count);
    return { name: `${stem}-${count}`, statement };
  }
}

export function noProof(cause: string): GiveUp {
  return new GiveUp(incomplete(cause).reason);
}
