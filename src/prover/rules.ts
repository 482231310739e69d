/** A rule builds a call from other atoms. It is a case of a definition, or a lemma read backwards. */
import { type Sequent } from "../evidence/proof/proof.js";
import { hasOverlay, leavesOf } from "../heap/atoms.js";
import { perPredicate, type Scope } from "../heap/definitions.js";
import { rulesOf } from "../heap/rules.js";
import { isPredicateCall, type PredicateCall } from "../logic/heap.js";
import { type Term } from "../logic/terms.js";
import { type Conjecture } from "./conjecture.js";
import { callOf, parametersOf } from "./predicates.js";

export interface Rule extends Omit<Sequent, "conclusion"> {
  readonly head: PredicateCall;
  /** If some premises are overlays, these are the premises, and `atoms` are their leaves. */
  readonly overlays?: readonly Term[];
  /** The number of the case, or the lemma. A lemma's first premise has to be a given atom. */
  readonly source: number | Conjecture;
}

function premisesOf(atoms: readonly Term[]): Pick<Rule, "atoms" | "overlays"> {
  return hasOverlay(atoms) ? { atoms: leavesOf(atoms), overlays: atoms } : { atoms };
}

/** The variables of each are the parameters, and then the existentials of the case. */
export const definingRules = perPredicate((predicate, setting: Scope): Rule[] => {
  const parameters = parametersOf(predicate);
  const head = callOf(predicate, parameters);

  return rulesOf(predicate, setting).map(({ existentials, pure, atoms }, source) => {
    return {
      variables: [...parameters, ...existentials],
      pure,
      ...premisesOf(atoms),
      avoided: [],
      head,
      source,
    };
  });
});

/** The same, with those that are empty last. */
export const greedyRules = perPredicate((predicate, scope: Scope): Rule[] => {
  const isEmpty = ({ atoms }: Rule): number => Number(atoms.length === 0);
  return definingRules(predicate, scope).toSorted((one, other) => isEmpty(one) - isEmpty(other));
});

/** Only a lemma that concludes one call, and no more, can be read backwards. */
export function ruleOf(lemma: Conjecture): Rule | undefined {
  const { conclusion } = lemma.statement;
  if (conclusion.length !== 1) return undefined;

  const [
    {
      existentials,
      pure,
      atoms: [head, another],
    },
  ] = conclusion;
  if (existentials.length + pure.length > 0 || head === undefined || another) return undefined;
  return isPredicateCall(head)
    ? { ...lemma.statement, ...premisesOf(lemma.statement.atoms), head, source: lemma }
    : undefined;
}
