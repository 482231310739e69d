/**
 * Satisfiability of symbolic heaps whose predicates carry any data. Invariants refute, and unfolding
 * finds models. See docs/inductive-satisfiability.md.
 */
import { isRefusal } from "../../heaps/conversion.js";
import { inferInvariants } from "../../heaps/invariants/inference.js";
import { hasCollections } from "../../heaps/invariants/invariant.js";
import { readSatisfiability } from "../../heaps/satisfiability.js";
import type { Budget } from "../../logic/budget.js";
import { incomplete, outsideFragment, type Verdict } from "../../logic/verdict.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { modelOfDerivation } from "./model.js";
import { type Outcome, UnfoldingSearch } from "./search.js";
import { searchShapesFirst } from "./shapes.js";

/** The search may never end, so the plugins after it get the query after this long at most. */
const BRIEF_MILLISECONDS = 5000;

const POSTPONED = incomplete("a brief unfolding found neither a model nor a contradiction");

const unfinished = new WeakMap<Query, UnfoldingSearch>();

export const unfoldingPlugin: Plugin = {
  async solve(query, context) {
    const { decide, budget } = context;
    const problem = readSatisfiability(query.assertions, budget);
    if (isRefusal(problem)) return problem;

    const invariants = await inferInvariants(problem.system, decide, budget);
    if (query.assertions.some(hasCollections)) {
      const outcome = await briefly(budget, (turn) => {
        return searchShapesFirst(problem, invariants, decide, turn);
      });
      if (outcome !== undefined) return verdictOf(outcome, query, context);
    }

    const search = new UnfoldingSearch(problem, invariants, decide, budget);
    const outcome = await briefly(budget, (turn) => search.next(turn));
    if (outcome !== undefined) return verdictOf(outcome, query, context);

    unfinished.set(query, search);
    return POSTPONED;
  },
};

/** Goes on from where `unfoldingPlugin` stopped. */
export const unboundedUnfoldingPlugin: Plugin = {
  async solve(query, context) {
    const search = unfinished.get(query);
    if (search === undefined) return outsideFragment("no search was left unfinished");
    return verdictOf(await search.next(context.budget), query, context);
  },
};

function briefly<Result>(
  budget: Budget,
  work: (turn: Budget) => Promise<Result>,
): Promise<Result | undefined> {
  return budget.turn(Math.min(BRIEF_MILLISECONDS, budget.remaining / 2), work);
}

function verdictOf(outcome: Outcome, { layers }: Query, { decide }: Context): Verdict {
  if (outcome.answer !== "sat") return outcome;

  return {
    answer: "sat",
    basis: "candidate",
    model: (budget) => modelOfDerivation(outcome, layers, decide, budget),
  };
}
