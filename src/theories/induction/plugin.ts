/**
 * Entailment between symbolic heaps with any inductive predicates. The proof search pauses often,
 * and in each pause the counter-model search catches up with its share of the time. So neither loses
 * any work when the other has its turn. See docs/induction.md.
 */
import { certificateOf, type Proof } from "../../evidence/proof/proof.js";
import { reachesOverlay } from "../../heap/overlays.js";
import type { Budget } from "../../logic/budget.js";
import { Feature, hasFeature } from "../../logic/features.js";
import {
  explainReason,
  GiveUp,
  incomplete,
  isRefusal,
  outsideFragment,
  startSearch,
  type Verdict,
  postponed,
  provedBy,
} from "../../logic/verdict.js";
import { isIteration } from "../../logic/blocks.js";
import { subterms } from "../../logic/traversal.js";
import { CounterModelSearch } from "../../refute/search.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { NO_LEMMAS } from "../../prover/known-lemmas.js";
import { arrayShapeOf } from "../../prover/ranges/arrays.js";
import { assemble, Prover, settingOf } from "../../prover/prover.js";
import { proveLocally } from "../../prover/locality.js";
import { TUNING } from "../../prover/tuning.js";
import { OverlaidModelSearch } from "./overlaid-models.js";
import { Race } from "./race.js";
import { hasShares } from "../../logic/shares.js";

const NO_SLICE = outsideFragment("no small part of the entailment was proved");
const UNREADABLE = outsideFragment("the query is not an entailment between symbolic heaps");
const NO_ARRAYS = outsideFragment("no predicate is an array");
const NOT_AT_ONCE = outsideFragment("the first round found no proof about the arrays");
const NOTHING_FOUND = incomplete("neither a proof by induction nor a counter-model was found");

export const inductionPlugin: Plugin = {
  solve(query, context) {
    const prover = proverFor(context);
    const refuter = refuterFor(query, context, prover);
    if (hasShares(query.layers)) return withShares(prover, refuter, query, context);

    const race = prover && new Race(prover, refuter, context.trace);

    const run = async (budget: Budget): Promise<Verdict> => {
      if (race === undefined) return refuter.run(budget);

      const found = (await race.run(budget)) ?? NOTHING_FOUND;
      return "answer" in found ? found : replay(found, { ...context, budget });
    };

    const isUnbounded = query.assertions.some((one) =>
      hasFeature(one, Feature.predicate | Feature.block),
    );
    const isOurs = isUnbounded && prover?.hasConclusion;
    // The models of a `sep.each` come from a search that is postponed, and must not wait long.
    const rangeTurn = prover?.hasLayout ? TUNING.layoutTurn : TUNING.arrayTurn;
    const ownTurn = subterms(query.assertions).some(isIteration) ? rangeTurn : TUNING.longFirstTurn;
    return startSearch(run, isOurs ? ownTurn : TUNING.shortFirstTurn, context.budget);
  },
};

/** But for overlays, counter-models with shares are left to a search with which the rounds after the first take turns. */
async function withShares(
  prover: Prover | undefined,
  refuter: CounterModelSearch | OverlaidModelSearch,
  query: Query,
  context: Context,
): Promise<Verdict> {
  if (prover === undefined) return UNREADABLE;

  const isOverlaid = refuter instanceof OverlaidModelSearch;
  const search = isOverlaid ? new Race(prover, refuter, context.trace) : prover;

  const run = async (budget: Budget): Promise<Verdict> => {
    const found = (await search.run(budget)) ?? NOTHING_FOUND;
    return "answer" in found ? found : replay(found, { ...context, budget });
  };

  // Most heaps that are only asserted have a small model, and a round that fails is costly.
  if (!prover.hasConclusion) {
    if (isOverlaid) return startSearch(run, TUNING.shareTurn, context.budget);

    const found = await firstModelWithShares(query, context);
    if (found !== undefined) return found;
  }

  const isProved = await context.budget.turn(TUNING.shareTurn, (turn) => prover.search(turn, 0));
  return isProved ? run(context.budget) : postponed(run);
}

async function firstModelWithShares(
  query: Query,
  { decide, budget }: Context,
): Promise<Verdict | undefined> {
  const { sharedModelsInTurns } = await import("../../refute/shares/turns.js");
  try {
    const found = await budget.turn(TUNING.shareLook, sharedModelsInTurns(query, decide, budget));
    return found?.answer === "sat" ? found : undefined;
  } catch (error) {
    if (error instanceof GiveUp) return undefined;
    throw error;
  }
}

/** The two searches, for threads that run one each. */
export const counterModelsAlone: Plugin = {
  solve: (query, context) => refuterFor(query, context, proverFor(context)).run(context.budget),
};

/** For an entailment of which much is only carried along. It never gives a model. */
export const localProofs: Plugin = {
  async solve(_query, context) {
    const proof = await proveLocally(context.problem, context, context.lemmas ?? NO_LEMMAS);
    return proof === undefined ? NO_SLICE : replay(proof, context);
  },
};

/** One round for an entailment about array predicates, before any procedure unfolds a long one. */
export const arrayProofs: Plugin = {
  async solve(_query, context) {
    const prover = proverFor(context);
    const setting = settingOf(context);
    if (!prover?.predicates.some((one) => arrayShapeOf(one, setting))) return NO_ARRAYS;

    const isProved = await context.budget.turn(TUNING.arrayTurn, (turn) => prover.search(turn, 0));
    if (!isProved) return NOT_AT_ONCE;
    return replay(assemble(prover.sequents, prover.found, context), context);
  },
};

export const proofsAlone: Plugin = {
  async solve(_query, context) {
    const proof = await proverFor(context)?.run(context.budget);
    return proof === undefined ? NOTHING_FOUND : replay(proof, context);
  },
};

function proverFor(context: Context): Prover | undefined {
  const prover = Prover.of(context.problem, context, context.lemmas);
  return isRefusal(prover) ? undefined : prover;
}

function refuterFor(
  query: Query,
  context: Context,
  prover: Prover | undefined,
): CounterModelSearch | OverlaidModelSearch {
  return prover?.sequents.some(({ atoms }) => reachesOverlay(atoms, context))
    ? new OverlaidModelSearch(query, prover, context)
    : new CounterModelSearch(query, context);
}

async function replay(proof: Proof, { examine, budget }: Context): Promise<Verdict> {
  const check = await examine(certificateOf(proof), budget);
  if (check.isAccepted) return provedBy(check);

  // The checker asks other questions than the prover did. One with no answer shows no fault in the proof.
  if (check.undecided) {
    return incomplete(
      `a proof was found but could not be checked: ${explainReason(check.undecided)}`,
    );
  }
  throw new Error(`its proof was refused, because ${check.explanation}`);
}
