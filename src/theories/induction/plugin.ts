/**
 * Entailment between symbolic heaps with any inductive predicates. The proof search pauses often,
 * and in each pause the counter-model search catches up with its share of the time. So neither loses
 * any work when the other has its turn. See docs/induction.md.
 */
import { checkProof } from "../../evidence/proof/checker.js";
import { type Proof } from "../../evidence/proof/proof.js";
import { provedBy } from "../../evidence/proof/verdict.js";
import type { Budget } from "../../logic/budget.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { incomplete, isRefusal, startSearch, type Verdict } from "../../logic/verdict.js";
import { CounterModelSearch } from "../../refute/search.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { Prover } from "../../prover/prover.js";
import { relevantLemmas } from "../../prover/lemmas/relevance.js";
import { CounterModelFound, Rival } from "./rival.js";

/** The first turn, for an entailment with predicates and for a query that others may decide. */
const LONG_TURN_MILLISECONDS = 20_000;
const SHORT_TURN_MILLISECONDS = 300;

const NOTHING_FOUND = incomplete("neither a proof by induction nor a counter-model was found");

export const inductionPlugin: Plugin = {
  solve(query, context) {
    const rival = new Rival(query, context);
    const prover = proverFor(query, context);

    const hasPredicates = query.assertions.some((one) => hasFeature(one, Feature.predicate));
    const isOurs = hasPredicates && prover?.hasConclusion;
    const run = (budget: Budget): Promise<Verdict> => {
      return prover ? race(prover, rival, query, { ...context, budget }) : rival.search.run(budget);
    };
    return startSearch(
      run,
      isOurs ? LONG_TURN_MILLISECONDS : SHORT_TURN_MILLISECONDS,
      context.budget,
    );
  },
};

/** The two searches, for threads that run one each. */
export const counterModelsAlone: Plugin = {
  solve: (query, context) => new CounterModelSearch(query, context).run(context.budget),
};

export const proofsAlone: Plugin = {
  async solve(query, context) {
    const proof = await proverFor(query, context)?.run(context.budget);
    return proof === undefined ? NOTHING_FOUND : replay(proof, query, context);
  },
};

function proverFor({ assertions }: Query, context: Context): Prover | undefined {
  const lemmas = relevantLemmas(context.lemmas ?? [], assertions);
  const prover = Prover.of(context.problem, context, lemmas);
  return isRefusal(prover) ? undefined : prover;
}

async function race(
  prover: Prover,
  rival: Rival,
  query: Query,
  context: Context,
): Promise<Verdict> {
  const { budget } = context;

  try {
    await rival.start(budget);
    const proof = await prover.run(budget, () => rival.catchUp(prover.hasFailedOnce, budget));
    if (proof !== undefined) return await replay(proof, query, context);
  } catch (error) {
    if (error instanceof CounterModelFound) return error.verdict;
    throw error;
  }

  const verdict = rival.isFinished ? NOTHING_FOUND : await rival.search.run(budget);
  return verdict.answer === "sat" ? verdict : NOTHING_FOUND;
}

async function replay(proof: Proof, query: Query, context: Context): Promise<Verdict> {
  const check = await checkProof(query.assertions, proof, context.decide, context.budget);
  if (!check.isAccepted) throw new Error(`its proof was refused, because ${check.explanation}`);
  return provedBy(proof, query.assertions);
}
