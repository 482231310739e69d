/**
 * A valid lemma as the prover by induction takes it: a sequent with a derivation, which every proof
 * that uses the lemma includes. The assertions that the lemma rests on become premises of it, and
 * the constants become variables, so the sequent holds on its own.
 */
import { Refusal, type Sequent } from "../evidence/proof/proof.js";
import { Reader } from "../evidence/proof/reading.js";
import { isPredicateCall } from "../logic/heap.js";
import { isRefusal } from "../heap/conversion.js";
import { Problem } from "../heap/problem.js";
import { and, not, or, sep } from "../logic/builders.js";
import { constantsOfDefinitions } from "../logic/call-graph.js";
import { isNil, type Term } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { fuseLayers } from "../theories/fusion/fusion.js";
import { predicatesIn } from "../prover/predicates.js";
import { type Conjecture, newConjecture } from "../prover/conjecture.js";
import { Prover } from "../prover/prover.js";
import { mentions, variablesOf } from "../prover/variables.js";
import { heapToTerm } from "./overlaid-heap.js";
import { fromFlatHeap } from "./rules.js";
import type { Workspace } from "./workspace.js";

/** One for each case of the left side that has a call and for which a derivation is found. */
export async function deriveLemma(
  name: string,
  left: Term,
  right: Term,
  workspace: Workspace,
): Promise<Conjecture[]> {
  const { context, layers, budget } = workspace;
  const assertions = [...connectedTo([left, right], context), left, not(right)];
  const fusion = fuseLayers({ assertions, layers }, budget);
  const fused = isRefusal(fusion) ? assertions : fusion.query.assertions;
  const lemmas: Conjecture[] = [];

  try {
    for (const sequent of new Reader({}, budget).problem(fused)) {
      const lemma = sequent.atoms.some(isPredicateCall) && (await derive(name, sequent, workspace));
      if (lemma) lemmas.push(lemma);
    }
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
  return lemmas;
}

/** The facts that share a constant with the formulas, directly or through one another. */
function connectedTo(formulas: readonly Term[], facts: readonly Term[]): Term[] {
  const reached = new Set([
    ...freeVariables(formulas),
    ...constantsOfDefinitions(predicatesIn(formulas)),
  ]);

  for (const variable of reached) {
    if (isNil(variable)) continue;
    for (const fact of facts.filter((one) => variablesOf(one).has(variable))) {
      for (const other of variablesOf(fact)) reached.add(other);
    }
  }
  return facts.filter((fact) => mentions(fact, (one) => reached.has(one) && !isNil(one)));
}

async function derive(
  name: string,
  { pure, atoms, conclusion }: Sequent,
  workspace: Workspace,
): Promise<Conjecture | undefined> {
  const callsFirst = [
    ...atoms.filter(isPredicateCall),
    ...atoms.filter((atom) => !isPredicateCall(atom)),
  ];
  const right = or(conclusion.map((heap) => heapToTerm(fromFlatHeap(heap))));
  const assertions = [and([...pure, sep(callsFirst)]), not(right)];

  const prover = Prover.of(new Problem(assertions), workspace, workspace.lemmas);
  if (isRefusal(prover)) return undefined;
  if ((await prover.run(workspace.budget)) === undefined || prover.sequents.length !== 1)
    return undefined;

  const [sequent] = prover.sequents;
  const fixed = constantsOfDefinitions(predicatesIn(assertions));
  const free = [...freeVariables(assertions)].filter((one) => !isNil(one) && !fixed.has(one));
  const statement = { ...sequent, variables: [...free, ...sequent.variables] };
  return { ...newConjecture(name, statement), proof: prover.found[0] };
}
