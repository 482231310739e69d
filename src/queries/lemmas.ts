/**
 * A valid lemma as the prover by induction takes it: a sequent with a derivation, which every proof
 * that uses the lemma includes. The assertions that the lemma rests on become premises of it, and
 * the constants become variables, so the sequent holds on its own.
 */
import type { Sequent } from "../evidence/proof/proof.js";
import { Problem } from "../heap/problem.js";
import { not } from "../logic/builders.js";
import { constantsOfDefinitions } from "../logic/call-graph.js";
import { isPredicateCall } from "../logic/heap.js";
import { isNil, type Term } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { isRefusal } from "../logic/verdict.js";
import { type Conjecture, newConjecture } from "../prover/conjecture.js";
import { Prover } from "../prover/prover.js";
import { connectedTo } from "../prover/slices.js";
import { fuseLayers } from "../theories/fusion/fusion.js";
import type { Workspace } from "./workspace.js";

/** One for each case of the left side that has a call and for which a derivation is found. */
export async function deriveLemma(
  name: string,
  left: Term,
  right: Term,
  workspace: Workspace,
): Promise<Conjecture[]> {
  const { context, layers, addresses, budget } = workspace;
  const assertions = [...connectedTo([left, right], context, addresses), left, not(right)];
  const fusion = fuseLayers({ assertions, layers }, budget);
  const fused = isRefusal(fusion) ? assertions : fusion.query.assertions;

  const whole = Prover.of(new Problem(fused), workspace);
  if (isRefusal(whole)) return [];

  const fixed = constantsOfDefinitions(whole.predicates);
  const free = [...freeVariables(fused)].filter((one) => !isNil(one) && !fixed.has(one));
  const lemmas: Conjecture[] = [];

  for (const sequent of whole.sequents.filter(({ atoms }) => atoms.some(isPredicateCall))) {
    const statement = statementOf(sequent, free);
    const prover = Prover.ofSequents([statement], workspace, workspace.lemmas);
    if (isRefusal(prover) || (await prover.run(budget)) === undefined) continue;

    lemmas.push({ ...newConjecture(name, statement), proof: prover.found[0] });
  }
  return lemmas;
}

/** The calls come first, since a lemma is found by its first premise. */
function statementOf(sequent: Sequent, constants: Sequent["variables"]): Sequent {
  const { variables, pure, atoms, conclusion } = sequent;
  const heaps = [sequent, ...conclusion];
  const used = freeVariables(heaps.flatMap((heap) => [...heap.pure, ...heap.atoms]));
  return {
    variables: [...constants.filter((one) => used.has(one)), ...variables],
    pure,
    atoms: [...atoms.filter(isPredicateCall), ...atoms.filter((atom) => !isPredicateCall(atom))],
    avoided: [],
    conclusion,
  };
}
