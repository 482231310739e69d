/**
 * A lemma of the script as the prover takes it: a sequent for each case of its left side. A valid one
 * comes with a derivation, which every proof that uses it includes. The assertions that it rests on
 * become premises, and its constants become variables, so the sequent holds on its own. A lemma with
 * no derivation is _granted_: the script has assumed it, or a procedure has decided it.
 */
import {
  assumptionsBehind,
  grantsOf,
  type Assumption,
  type Grant,
  type Sequent,
} from "../evidence/proof/proof.js";
import { leavesOf } from "../heap/atoms.js";
import { and, exists, implies, not, or } from "../logic/builders.js";
import { constantsOfDefinitions, reachableDefinitions } from "../logic/call-graph.js";
import { isNil, isSpatial, type Term, type Variable } from "../logic/terms.js";
import { conjuncts, freeVariables } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { isRefusal } from "../logic/verdict.js";
import { type Conjecture, lemmasBehind, newConjecture } from "../prover/conjecture.js";
import { NO_LEMMAS } from "../prover/known-lemmas.js";
import { Prover } from "../prover/prover.js";
import { connectedTo } from "../prover/slices.js";
import { fuseLayers } from "../theories/fusion/fusion.js";
import type { PureLemma } from "./pure-lemmas.js";
import { heapsOf, type Workspace } from "./workspace.js";

/** For all values of the variables, the left side entails the right. */
export type Claim = Omit<Assumption, "label">;

export interface Lessons {
  readonly lemmas: readonly Conjecture[];
  readonly facts: readonly PureLemma[];
}

/** The claim with some assertions as premises. */
export function under(assertions: readonly Term[], claim: Claim): Claim {
  return { ...claim, left: and([...assertions, claim.left]) };
}

/** A lemma for each case of a valid claim, as far as the prover finds derivations. */
export async function deriveLemmas(
  claim: Claim,
  workspace: Workspace,
  takesGrants: boolean,
): Promise<{ lemmas: Conjecture[]; isComplete: boolean }> {
  const { context, layers, addresses, budget } = workspace;
  const { left, right } = under(connectedTo([claim.left, claim.right], context, addresses), claim);
  const fusion = takesGrants
    ? undefined
    : fuseLayers({ assertions: [left, not(right)], layers }, budget);
  const [given, denied] =
    fusion && !isRefusal(fusion) ? fusion.query.assertions : [left, not(right)];

  const statements = statementsOf({ ...claim, left: given, right: not(denied) }, workspace);
  const lemmas: Conjecture[] = [];

  for (const statement of statements.filter((one) => !isAboutNoAtom(one))) {
    const lemma = await derive(claim.name, generalised(statement, takesGrants), workspace);
    if (lemma !== undefined) lemmas.push(lemma);
  }
  return { lemmas, isComplete: lemmas.length === statements.length };
}

async function derive(
  name: string,
  statement: Sequent,
  workspace: Workspace,
): Promise<Conjecture | undefined> {
  const prover = Prover.ofSequents([statement], workspace, workspace.lemmas);
  if (isRefusal(prover)) return undefined;
  if (!(await workspace.budget.turn(Infinity, (turn) => prover.run(turn)))) return undefined;

  const lemma = { ...stated(name, statement), proof: prover.found[0] };
  workspace.lemmas.noteUse(grantsOf({ lemmas: lemmasBehind([lemma]) }));
  return lemma;
}

/** What follows from a claim that is taken for granted. */
export function grantedLemmas(claim: Claim, grant: Grant, workspace: Workspace): Lessons {
  const statements = statementsOf(claim, workspace);
  const isReadable = (statement: Sequent): boolean =>
    !isRefusal(Prover.ofSequents([statement], workspace, NO_LEMMAS));

  const lemmas = statements
    .filter((statement) => !isAboutNoAtom(statement) && isReadable(statement))
    .map((statement) => generalised(statement, assumptionsBehind([grant]).length > 0))
    .map((statement) => ({
      ...stated(claim.name, statement),
      proof: { derivation: grant, uses: [] },
    }));
  const facts = statements
    .filter(({ atoms }) => atoms.every(isAny))
    .map((one) => factOf(one, grant));
  return { lemmas, facts };
}

/** Precondition: the premises hold of the empty heap, so the pure part of some disjunct does. */
function factOf({ variables, pure, conclusion }: Sequent, grant: Grant): PureLemma {
  const cases = conclusion.map((heap) => exists(heap.existentials, and(heap.pure)));
  return { variables, body: implies(and(conjuncts(pure)), or(cases)), grant };
}

/** The calls come first, since a lemma is found by its first premise. A pure conclusion keeps the atoms. */
function statementsOf({ variables, left, right }: Claim, workspace: Workspace): Sequent[] {
  const conclusion = heapsOf(right, workspace);
  const isCall = (atom: Term): boolean => atom.kind === "call";

  return heapsOf(left, workspace).map(({ existentials, pure, atoms: written }) => {
    const atoms = [...written.filter(isCall), ...written.filter((atom) => !isCall(atom))];
    return {
      variables: [...variables, ...existentials],
      pure,
      atoms,
      avoided: [],
      conclusion: isSpatial(right) ? conclusion : conclusion.map((heap) => ({ ...heap, atoms })),
    };
  });
}

/**
 * Over its constants, but for those that definitions mention. An assumption may be about any constant,
 * so what rests on one keeps them all. A variable that the statement does not use is dropped.
 */
function generalised(statement: Sequent, keepsConstants: boolean): Sequent {
  const formulas = formulasIn(statement);
  const fixed = constantsOfDefinitions(reachableDefinitions(formulas));
  const used = freeVariables(formulas);
  const constants = constantsOf(statement).filter((one) => !keepsConstants && !fixed.has(one));
  return {
    ...statement,
    variables: [...constants, ...statement.variables.filter((one) => used.has(one))],
  };
}

function stated(name: string, statement: Sequent): Conjecture {
  return { ...newConjecture(name, statement), isStated: true, constants: constantsOf(statement) };
}

function constantsOf(statement: Sequent): Variable[] {
  const bound = new Set([
    ...statement.variables,
    ...statement.conclusion.flatMap((heap) => heap.existentials),
  ]);
  return [...freeVariables(formulasIn(statement))].filter((one) => !isNil(one) && !bound.has(one));
}

function formulasIn(statement: Sequent): Term[] {
  return [statement, ...statement.conclusion].flatMap(({ pure, atoms }) => [...pure, ...atoms]);
}

function isAny(atom: Term): boolean {
  return atom === TRUE;
}

function isAboutNoAtom(statement: Sequent): boolean {
  return [statement, ...statement.conclusion].every(({ atoms }) => leavesOf(atoms).every(isAny));
}
