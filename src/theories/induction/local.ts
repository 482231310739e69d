/** Offers the prover, ahead of all procedures, an entailment of which much may be only carried along. */
import { isPure } from "../../heap/atoms.js";
import { casesOf } from "../../heap/reader.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { isOperation, isSpatial, type Term } from "../../logic/terms.js";
import { conjuncts, subterms } from "../../logic/traversal.js";
import { outsideFragment } from "../../logic/verdict.js";
import { TUNING } from "../../prover/tuning.js";
import type { Plugin } from "../plugin.js";
import { TRUE } from "../../logic/values.js";

const LITTLE_TO_CARRY = outsideFragment("the query is not an entailment with much to set aside");

/** Most queries are declined, so the prover is loaded only after a glance at their size. */
export const localityPlugin: Plugin = {
  async solve(query, context) {
    const { asserted, denied } = context.problem.sides(context.budget);
    if (denied.length === 0 || !mayCarryMuch(asserted, denied)) return LITTLE_TO_CARRY;
    return (await import("./plugin.js")).localProofs.solve(query, context);
  },
};

function mayCarryMuch(asserted: readonly Term[], denied: readonly Term[]): boolean {
  const facts = conjuncts(asserted).filter(isPure);
  if (facts.some((fact) => hasFeature(fact, Feature.quantifier))) return true;

  const wanted = new Set(operandsOfSeps(denied));
  const spare = operandsOfSeps(asserted).filter((atom) => wanted.has(atom) || wanted.has(TRUE));
  if (spare.some((atom) => isSpatial(atom) && casesOf(atom) !== undefined)) return true;

  const linking = facts.filter((one) => !isOperation(one, "distinct") && !isOperation(one, "not"));
  return linking.length + spare.length >= TUNING.worthCarrying;
}

function operandsOfSeps(formulas: readonly Term[]): Term[] {
  return subterms(formulas, isSpatial).flatMap((term) =>
    isOperation(term, "sep") ? term.operands : [],
  );
}
