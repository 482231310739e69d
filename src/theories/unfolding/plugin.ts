/**
 * Satisfiability of symbolic heaps whose predicates carry any data. Invariants refute, and unfolding
 * finds models. See docs/satisfiability.md.
 */
import { inferInvariants } from "../../analysis/invariants/inference.js";
import { modelWithCells } from "../../heap/cells.js";
import { cellsOf } from "../../heap/heap.js";
import type { Budget } from "../../logic/budget.js";
import { hasCollections } from "../../logic/terms.js";
import {
  type CertificateOffer,
  isRefusal,
  startSearch,
  type Verdict,
} from "../../logic/verdict.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { type Outcome, UnfoldingSearch } from "./search.js";
import { searchShapesFirst } from "./shapes.js";

const FIRST_TURN_MILLISECONDS = 200;

/** The search for shapes cannot be resumed, so it gets one long turn. */
const SHAPES_TURN = { milliseconds: 5000, share: 1 / 2 };

export const unfoldingPlugin: Plugin = {
  async solve(query, context) {
    const { decide, budget } = context;
    const problem = context.problem.satisfiability(context);
    if (isRefusal(problem)) return problem;

    const invariants = await inferInvariants(problem.system, decide, context);
    const certificate: CertificateOffer = async (turn) => {
      const { refuteBy } = await import("../../analysis/invariants/refutation.js");
      const { Summaries } = await import("../../analysis/invariants/summaries.js");
      const summaries = new Summaries();
      summaries.addAll(invariants);
      return refuteBy(summaries, problem.left, { ...context, budget: turn });
    };
    const conclude = (outcome: Outcome): Verdict => {
      if (outcome.answer === "unsat") return { ...outcome, certificate };
      return verdictOf(outcome, query, context);
    };

    if (query.assertions.some(hasCollections)) {
      const outcome = await budget.turn(SHAPES_TURN, (turn) => {
        return searchShapesFirst(problem, invariants, decide, turn);
      });
      if (outcome !== undefined) return conclude(outcome);
    }

    const search = new UnfoldingSearch(problem, invariants, decide, budget);
    const run = async (turn: Budget): Promise<Verdict> => conclude(await search.next(turn));
    return startSearch(run, FIRST_TURN_MILLISECONDS, budget);
  },
};

function verdictOf(outcome: Outcome, { layers }: Query, { decide }: Context): Verdict {
  if (outcome.answer !== "sat") return outcome;

  return {
    answer: "sat",
    basis: "candidate",
    model: (budget) => {
      return modelWithCells(cellsOf(outcome.heap), {
        model: outcome.valuation,
        layers,
        decide,
        budget,
      });
    },
  };
}
