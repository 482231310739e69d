/**
 * Counter-models that are too large to find by unfolding. See docs/evidence.md. Most entailments
 * pass by without the procedure, so it loads at first use.
 */
import { reachableBodies } from "../../logic/call-graph.js";
import type { Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { integerOf } from "../../logic/values.js";
import { DECLINED, isRefusal, postponed, type Verdict } from "../../logic/verdict.js";
import type { Plugin } from "../plugin.js";

/** Smaller counter-models are left to unfolding, and so are queries with no number as large. */
const LEAST_SIZE = 1000;

/** Up to here unfolding finds them in about a second, so the prover goes first: most entailments hold. */
const MOST_UNFOLDED = 2000;

const TURN = { milliseconds: 500, share: 1 / 2 };

export const sizesPlugin: Plugin = {
  async solve(query, context) {
    const largest = largestNumberIn(query.assertions);
    if (largest < LEAST_SIZE) return DECLINED;

    const problem = context.problem.symbolic(context);
    if (isRefusal(problem) || problem.right.length === 0) return DECLINED;

    const refute = async (): Promise<Verdict> => {
      const { refuteBySize } = await import("./procedure.js");
      const verdict = await context.budget.turn(TURN, (budget) => {
        return refuteBySize(problem, query, { ...context, budget });
      });
      const isLarge = verdict?.answer === "sat" && (verdict.mostUnfoldings ?? 0) >= LEAST_SIZE;
      return isLarge ? verdict : DECLINED;
    };
    return largest > MOST_UNFOLDED ? refute() : postponed(refute);
  },
};

function largestNumberIn(assertions: readonly Term[]): number {
  return subterms([...assertions, ...reachableBodies(assertions)]).reduce((largest, term) => {
    return Math.max(largest, Math.abs(Number(integerOf(term) ?? 0)));
  }, 0);
}
