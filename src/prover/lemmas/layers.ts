/**
 * Conjectures for a predicate that is defined in many layers, each of which calls the one below.
 * Proofs of lemmas cannot nest that deeply, so the claim is made of each layer, from the bottom up.
 */
import type { Sequent } from "../../evidence/proof/proof.js";
import { systemOf } from "../../heap/rules.js";
import { isPredicateCall, type Predicate } from "../../logic/heap.js";
import { isNil } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { isRefusal } from "../../logic/verdict.js";
import { type Conjecture, newConjecture } from "../conjecture.js";
import { callOf } from "../predicates.js";
import type { Setting } from "../setting.js";
import { TUNING } from "../tuning.js";

/** P(a) ⊨ Q(b) gives R(a) ⊨ Q(b) for P and each R below it that has the same sorts of parameter. */
export function layerLemmas({ atoms, conclusion }: Sequent, setting: Setting): Conjecture[] {
  const [given] = atoms;
  const wanted = conclusion.flatMap((heap) => heap.atoms);
  if (atoms.length !== 1 || !isPredicateCall(given)) return [];
  if (wanted.length !== 1 || !isPredicateCall(wanted[0])) return [];

  const system = systemOf([given.symbol], setting);
  const { domain } = given.symbol;
  const isAlike = (other: Predicate): boolean =>
    other.domain.length === domain.length && other.domain.every((sort, at) => sort === domain[at]);

  const layers = isRefusal(system)
    ? []
    : system.components.filter(({ predicates }) => predicates.every(isAlike));
  if (layers.length <= TUNING.lemmaNesting(TUNING.mostEffort)) return [];

  const variables = [...freeVariables([given, ...wanted])].filter(
    (one) => !isNil(one) && !setting.constants.has(one),
  );
  const bare = [{ existentials: [], pure: [], atoms: wanted }];
  return layers
    .flatMap(({ predicates }) => predicates)
    .map((layer) => {
      const premise = callOf(layer, given.operands);
      return newConjecture("layer", {
        variables,
        pure: [],
        atoms: [premise],
        avoided: [],
        conclusion: bare,
      });
    });
}
