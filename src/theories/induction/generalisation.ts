/** A stuck goal as a lemma, so that it can be proved by induction on one of its calls. */
import type { Sequent } from "../../evidence/proof/proof.js";
import { isPredicateAtom } from "../../evidence/proof/reading.js";
import { isNil, type Term, type Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import type { Setting } from "./definitions.js";
import type { Goal } from "./goal.js";
import { mentions, variablesOf } from "./normal-form.js";

export interface Generalisation {
  /** The number of the atom that became the first premise. */
  readonly first: number;
  readonly statement: Sequent;
}

/** Facts about the operands of the call seldom survive its unfolding, so it is also tried without. */
export function generalisations(goal: Goal, { constants }: Setting): Generalisation[] {
  const isFree = (variable: Variable): boolean => !isNil(variable) && !constants.has(variable);
  const conclusion = goal.conclusion.map(({ existentials, pure, atoms }) => ({
    existentials,
    pure,
    atoms,
  }));
  const bound = new Set(conclusion.flatMap(({ existentials }) => existentials));

  return [...goal.parts].flatMap(([first, { atom }]) => {
    if (!isPredicateAtom(atom)) return [];

    const others = [...goal.parts].flatMap(([number, part]) =>
      number === first ? [] : [part.atom],
    );
    const atoms = [
      atom,
      ...others.filter((one) => one.kind !== "literal"),
      ...others.filter((one) => one.kind === "literal"),
    ];
    const shown = freeVariables([
      ...atoms,
      ...conclusion.flatMap((heap) => [...heap.pure, ...heap.atoms]),
    ]);
    const variables = [...shown].filter((variable) => isFree(variable) && !bound.has(variable));

    const relevant = goal.stated.filter(
      (fact) => !mentions(fact, (one) => isFree(one) && !shown.has(one)),
    );
    const isAboutCall = (fact: Term): boolean =>
      mentions(fact, (one) => isFree(one) && variablesOf(atom).has(one));
    const choices = relevant.some(isAboutCall)
      ? [relevant.filter((fact) => !isAboutCall(fact)), relevant]
      : [relevant];

    return choices.map((pure) => ({
      first,
      statement: { variables, pure, atoms, avoided: [], conclusion },
    }));
  });
}
