/** A rule builds a call from other atoms. It is a case of a definition, or a lemma read backwards. */
import type { Sequent } from "../evidence/proof/proof.js";
import { type PredicateAtom, readCases } from "../evidence/proof/reading.js";
import { soleCall } from "../evidence/proof/sequents.js";
import type { Budget } from "../logic/budget.js";
import { callOf, parametersOf, perPredicate } from "./definitions.js";
import type { Conjecture } from "./library.js";

export interface Rule extends Omit<Sequent, "conclusion"> {
  readonly head: PredicateAtom;
  /** The number of the case, or the lemma. A lemma's first premise has to be a given atom. */
  readonly source: number | Conjecture;
}

/** The variables of each are the parameters, and then the existentials of the case. */
export const definingRules = perPredicate((predicate, budget: Budget): Rule[] => {
  const parameters = parametersOf(predicate);
  const head = callOf(predicate, parameters);

  return readCases(predicate, budget).map(({ existentials, pure, atoms }, source) => {
    return { variables: [...parameters, ...existentials], pure, atoms, avoided: [], head, source };
  });
});

/** Only a lemma that concludes one call, and no more, can be read backwards. */
export function ruleOf(lemma: Conjecture): Rule | undefined {
  const head = soleCall(lemma.statement.conclusion) as PredicateAtom | undefined;
  return head && { ...lemma.statement, head, source: lemma };
}
