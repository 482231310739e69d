/**
 * Boolean combinations of symbolic heaps with any predicates, by reduction to the other plugins. The
 * cases are tried in rounds, with longer slices of time and deeper unfoldings in each. See
 * docs/boolean.md.
 */
import { isPure } from "../../heap/atoms.js";
import { negationNormalForm } from "../../heap/negation-normal-form.js";
import type { Budget } from "../../logic/budget.js";
import { and, not } from "../../logic/builders.js";
import type { Term } from "../../logic/terms.js";
import {
  incomplete,
  isRefusal,
  outsideFragment,
  REFUTED,
  startSearch,
  type Verdict,
} from "../../logic/verdict.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { CaseEnumerator } from "./cases.js";
import { DEEPEST_UNFOLDING, solveConjunction } from "./conjunction.js";
import { type History, isSubquery, keyOf, Subqueries } from "./subqueries.js";

const FIRST_TURN_MILLISECONDS = 500;
const FIRST_SLICE_MILLISECONDS = 100;
const SLICE_GROWTH = 4;

export const combinationsPlugin: Plugin = {
  async solve(query, context) {
    const { budget } = context;
    if (isSubquery(query) || !isRefusal(context.problem.symbolicEntailment(budget))) {
      return outsideFragment("the query has no Boolean structure over heaps to take apart");
    }

    const search = new CaseSearch(query, context);
    return startSearch((turn) => search.run(turn), FIRST_TURN_MILLISECONDS, budget);
  },
};

/** Refuted cases stay refuted when a turn ends, and the round that was cut short starts again. */
class CaseSearch {
  private readonly formula: Term;
  private readonly cores: (readonly Term[])[] = [];
  private readonly history: History = new Map();
  private round = 0;

  constructor(
    private readonly query: Query,
    private readonly context: Context,
  ) {
    const { asserted, denied } = context.problem.sides(context.budget);
    const literals = [...asserted, ...denied.map(not)];
    this.formula = negationNormalForm(and(literals), isPure, context.budget);
    this.history.set(keyOf(literals), {
      literals,
      verdict: incomplete("the other plugins have it"),
    });
  }

  async run(budget: Budget): Promise<Verdict> {
    for (; ; this.round++) {
      const slice = FIRST_SLICE_MILLISECONDS * SLICE_GROWTH ** this.round;
      const subqueries = new Subqueries(
        this.query.layers,
        this.context,
        this.history,
        slice,
        budget,
      );
      const depth = Math.min(this.round + 1, DEEPEST_UNFOLDING);

      const verdict = await this.tryCases(depth, subqueries);
      if (verdict !== undefined) return verdict;
      if (depth === DEEPEST_UNFOLDING && !subqueries.wasCutShort) {
        return incomplete("a conjunction of spatial formulas was neither satisfied nor refuted");
      }
    }
  }

  /** Gives nothing if some case stays open. */
  private async tryCases(depth: number, subqueries: Subqueries): Promise<Verdict | undefined> {
    const cases = new CaseEnumerator(this.formula, subqueries.budget);
    for (const core of this.cores) cases.exclude(core);
    let isRefuted = true;

    for (let literals = cases.next(); literals !== undefined; literals = cases.next()) {
      const outcome = await solveConjunction(literals, depth, subqueries);
      if (outcome !== undefined && "answer" in outcome) return outcome;

      if (outcome === undefined) isRefuted = false;
      else this.cores.push(outcome.core);
      cases.exclude(outcome?.core ?? literals);
    }
    return isRefuted ? REFUTED : undefined;
  }
}
