/**
 * Solves a query over a declared location sort, and brings the evidence back to the user's sort.
 *
 * Over a finite sort, a model or a proof counts if it passes its check there. An `unsat` with no proof
 * needs the conditions of `heap/witnesses.ts`: "some address differs from nil and from every cell of
 * this list" is valid over `Int`, but fails for a list that fills the sort. Where an answer does not
 * count, the procedures get the query as it is.
 */
import { checkModel } from "../../evidence/evaluator.js";
import { type RenamedQuery, renameAddresses } from "../../heap/address-renaming.js";
import { isChunk, leavesOf } from "../../heap/atoms.js";
import { isPositive, needsNoFreshValue, scarceSorts } from "../../heap/witnesses.js";
import type { Budget } from "../../logic/budget.js";
import { reachableBodies } from "../../logic/call-graph.js";
import { sizeOf } from "../../logic/domains.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { restoreWithin } from "../../logic/restoring.js";
import { hasCollections } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import {
  incomplete,
  isRefusal,
  outsideFragment,
  provedBy,
  REFUTED,
  type CertificateOffer,
  type Satisfiable,
  satisfiable,
  startSearch,
  type Unsatisfiable,
  type Verdict,
} from "../../logic/verdict.js";
import type { Context, Query } from "../plugin.js";

/** A counter-model may well fill such a sort, so the search on the query itself soon gets a turn. */
const LARGEST_SMALL_SORT = 64;
const FIRST_TURN_MILLISECONDS = 300;

const MAY_RUN_OUT = incomplete("the answer may depend on the location sort being finite");

export async function solveRenamed(query: Query, context: Context): Promise<Verdict> {
  if (isBoolean(query, context)) return outsideFragment("the formula is no symbolic heap");

  const renamed = renameAddresses(query, context.definitions);
  if (isRefusal(renamed)) return renamed;

  const run = (budget: Budget): Promise<Verdict> => solve(renamed, query, { ...context, budget });
  const isSmall = [...context.addresses.sorts].map(sizeOf).some((size) => {
    return typeof size === "bigint" && size <= LARGEST_SMALL_SORT;
  });

  // Finite declared sorts are tried for the user's query alone, so that too needs an early turn.
  const yields = isSmall || scarceSorts(query, context.problem, context).length > 0;
  return yields ? startSearch(run, FIRST_TURN_MILLISECONDS, context.budget) : run(context.budget);
}

async function solve(renamed: RenamedQuery, query: Query, context: Context): Promise<Verdict> {
  const verdict = await context.solve(renamed.query, context.budget);
  if (verdict.answer === "sat") return restoreModel(verdict, renamed, query, context);
  return verdict.answer === "unsat" ? restoreRefutation(verdict, renamed, context) : verdict;
}

/** The Boolean procedure knows every location sort, and the size of a finite one. */
function isBoolean({ assertions }: Query, { problem, budget }: Context): boolean {
  if (assertions.some((assertion) => hasFeature(assertion, Feature.predicate))) return false;

  const entailment = problem.entailment(budget);
  if (isRefusal(entailment)) return true;

  const atoms = [...entailment.left, ...entailment.right].flatMap((heap) => heap.atoms);
  return leavesOf(atoms).some(isChunk);
}

/** A finite sort may lack a witness, so a procedure's word counts only if the model surely fits. */
async function restoreModel(
  verdict: Satisfiable,
  renamed: RenamedQuery,
  query: Query,
  context: Context,
): Promise<Verdict> {
  const { assertions, layers } = query;
  const { addresses, decide, budget } = context;

  if (!addresses.canRunOut || surelyFits(verdict, query, context)) {
    return { ...verdict, model: async (later) => renamed.restore(await verdict.model(later)) };
  }
  if (verdict.isOversized) return MAY_RUN_OUT;

  const model = renamed.restore(await verdict.model(budget));
  const { outcome } = await checkModel(assertions, { model, layers, decide, budget });
  if (outcome !== "holds") return MAY_RUN_OUT;
  return { ...satisfiable(model), explanation: verdict.explanation };
}

/** An unfolding needs at most one address for each term of the query and of its definitions. */
function surelyFits(verdict: Satisfiable, { assertions }: Query, context: Context): boolean {
  const { mostUnfoldings = Infinity } = verdict;
  if (verdict.basis === "candidate" || assertions.some(hasCollections)) return false;

  const terms = subterms([...assertions, ...reachableBodies(assertions)]);
  const demand = (mostUnfoldings + 1) * (terms.length + 1);
  const sizes = [...context.addresses.sorts].map(sizeOf);
  if (!sizes.every((size) => size === "infinite" || demand < Number(size))) return false;

  const entailment = context.problem.entailment(context.budget);
  return !isRefusal(entailment) && isPositive(context.addresses.sorts, entailment, context);
}

async function restoreRefutation(
  verdict: Unsatisfiable,
  renamed: RenamedQuery,
  context: Context,
): Promise<Verdict> {
  const { addresses, problem, examine, budget } = context;

  if (verdict.receipt?.query === renamed.query) {
    const check = await examine(restoreWithin(verdict.receipt.certificate), budget);
    if (check.isAccepted) return provedBy(check);
  }

  if (addresses.canRunOut) {
    const entailment = problem.entailment(budget);
    if (isRefusal(entailment) || !needsNoFreshValue(addresses.sorts, entailment, context))
      return MAY_RUN_OUT;
  }
  if (verdict.receipt !== undefined) return REFUTED;
  return { ...verdict, certificate: verdict.certificate && restoring(verdict.certificate) };
}

function restoring(offer: CertificateOffer): CertificateOffer {
  return async (budget) => {
    const certificate = await offer(budget);
    return certificate && restoreWithin(certificate);
  };
}
