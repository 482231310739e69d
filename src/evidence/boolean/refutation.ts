/** Refutes a Boolean formula of separation logic by heap-free consequences, the cheaper one first. */
import type { Budget } from "../../logic/budget.js";
import { and, not, or } from "../../logic/builders.js";
import { Feature, hasFeature, SPECIAL_ATOMS } from "../../logic/features.js";
import type { Query } from "../../logic/query.js";
import { hasShares } from "../../logic/shares.js";
import { isOperation, isSpatial, type Term } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { FALSE } from "../../logic/values.js";
import type { Decider } from "../../logic/verdict.js";
import { renamerFor, skolemised } from "./conjuncts.js";
import { instancesOf } from "./instances.js";
import { Monotonicity } from "./monotonicity.js";

/** Both translations recurse on formulas. */
const DEEPEST_FORMULA = 200;

export async function refuteByInstances(
  { assertions, layers }: Query,
  decide: Decider,
  budget: Budget,
): Promise<boolean> {
  if (hasShares(layers) || !isCovered(and(assertions))) return false;

  const conjuncts = skolemised(assertions, budget);
  const facts = conjuncts.filter((conjunct) => !isSpatial(conjunct));
  const formulas = conjuncts.filter(isSpatial).map(renamerFor(facts));
  const refutes = async (consequences: readonly Term[]): Promise<boolean> => {
    return (await decide([...facts, ...consequences], budget)).answer === "unsat";
  };

  const denied = formulas.filter((formula) => isOperation(formula, "not")).map(not);
  const asserted = formulas.filter((formula) => !isOperation(formula, "not"));
  const condition = new Monotonicity(budget).entails(and(asserted), or(denied));
  if (condition !== FALSE && (await refutes([not(condition)]))) return true;

  return layers.length === 1 && refutes(instancesOf(formulas, layers[0], budget));
}

/** Predicates and blocks are left to the prover, whose proofs can be printed. */
function isCovered(formula: Term): boolean {
  if (!isSpatial(formula) || hasFeature(formula, Feature.predicate | SPECIAL_ATOMS)) return false;

  const deeper = (_: Term, depths: number[]): number => {
    return 1 + depths.reduce((one, other) => Math.max(one, other), 0);
  };
  const depth = foldTerm(formula, deeper, new Map(), (term) => (isSpatial(term) ? undefined : 0));
  return depth <= DEEPEST_FORMULA;
}
