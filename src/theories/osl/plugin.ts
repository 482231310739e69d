/**
 * Satisfiability of overlaid symbolic heaps with inductive predicates. See docs/overlaid.md. Most
 * entailments pass by without the procedure, so it loads at first use.
 */
import { isPure } from "../../heap/conversion.js";
import { splitByPolarity } from "../../heap/entailment.js";
import type { Budget } from "../../logic/budget.js";
import { and } from "../../logic/builders.js";
import type { Term } from "../../logic/terms.js";
import { outsideFragment, REFUTED } from "../../logic/verdict.js";
import type { Plugin, Query } from "../plugin.js";
import { hasSmallUnfolding } from "./small-unfolding.js";

const GLANCE_MILLISECONDS = 200;

const NEGATED = outsideFragment("the query has a negated spatial assertion");

/** Gives up soon where decorations are many, so that the plugins after it get their turn. */
export const oslPlugin: Plugin = {
  async solve(query, context) {
    const { budget } = context;
    const { positive, hasNegation } = sidesOf(query, budget);
    if (!hasNegation)
      return (await import("./procedure.js")).solveOverlaid(positive, query, context);

    const glance = async (turn: Budget): Promise<boolean> => {
      if (isPure(positive) || hasSmallUnfolding(positive, turn)) return false;
      return (await import("./procedure.js")).isPlainlyUnsatisfiable(positive, query, turn);
    };
    return (await budget.turn(GLANCE_MILLISECONDS, glance))
      ? { ...REFUTED, isFallback: true }
      : NEGATED;
  },

  async rewrite(query, { budget }) {
    const { positive, hasNegation } = sidesOf(query, budget);
    if (hasNegation) return NEGATED;
    return (await import("./procedure.js")).reduceExactly(positive, query, budget);
  },
};

/** `positive` is the conjunction of the assertions that are not negated heaps. */
function sidesOf({ assertions }: Query, budget: Budget): { positive: Term; hasNegation: boolean } {
  const { asserted, denied } = splitByPolarity(assertions, budget);
  return { positive: and(asserted), hasNegation: denied.length > 0 };
}
