/**
 * Satisfiability of overlaid symbolic heaps with inductive predicates. See docs/satisfiability.md. Most
 * entailments pass by without the procedure, so it loads at first use.
 */
import { isPure } from "../../heap/atoms.js";
import type { Budget } from "../../logic/budget.js";
import { outsideFragment } from "../../logic/verdict.js";
import type { Plugin } from "../plugin.js";
import { hasSmallUnfolding } from "./small-unfolding.js";

const GLANCE_MILLISECONDS = 200;

const NEGATED = outsideFragment("the query has a negated spatial assertion");

/** Gives up soon where decorations are many, so that the plugins after it get their turn. */
export const oslPlugin: Plugin = {
  async solve(_, context) {
    const { problem, budget } = context;
    const { asserted, denied } = problem.sides(budget);
    if (denied.length === 0) return (await import("./procedure.js")).solveOverlaid(context);

    const glance = async (turn: Budget): Promise<boolean> => {
      const brief = { ...context, budget: turn };
      if (asserted.every(isPure) || hasSmallUnfolding(problem, brief)) return false;
      return (await import("./procedure.js")).isPlainlyUnsatisfiable(brief);
    };
    return (await budget.turn(GLANCE_MILLISECONDS, glance))
      ? { ...(await import("./procedure.js")).refutation(context), isFallback: true }
      : NEGATED;
  },

  async rewrite(_, context) {
    if (context.problem.sides(context.budget).denied.length > 0) return NEGATED;
    return (await import("./procedure.js")).reduceExactly(context);
  },
};
