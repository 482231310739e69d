/** Queries about a heap with shares: see docs/overlaid.md. */
import type { Budget } from "../../logic/budget.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { BOOL } from "../../logic/sorts.js";
import { operation } from "../../logic/terms.js";
import { DECLINED, incomplete, REFUTED, startSearch, type Verdict } from "../../logic/verdict.js";
import { Wholeness, wholenessOf } from "../../logic/whole-cells.js";
import { sharedModelsInTurns, SLICE } from "../../refute/shares/turns.js";
import type { Plugin } from "../plugin.js";

/** In milliseconds of work. */
const FIRST_TURN = 300;
/** Most counter-models are tiny, and a proof that needs a second round waits this long. */
const FIRST_LOOK = 80;

const ONLY_WHOLE = incomplete("no model has whole cells alone, but one with shares may exist");

/** Hands a query in which shares cannot matter to the procedures that know none. */
export const wholeCellsPlugin: Plugin = {
  async solve({ assertions, layers }, context) {
    // Not simplified: beside `false`, a `share` would go unseen and bring the subquery back here.
    const wholeness = wholenessOf(operation("and", assertions, BOOL));
    if (wholeness < Wholeness.agreeing) return DECLINED;

    const plain = { assertions, layers: layers.map(({ location, cell }) => ({ location, cell })) };
    const run = async (budget: Budget): Promise<Verdict> => {
      const verdict = await context.solve(plain, budget);
      if (verdict.answer !== "unsat") return verdict;

      // Any model could be rounded to one with whole cells.
      if (wholeness < Wholeness.rounding) return ONLY_WHOLE;
      return { ...REFUTED, isFallback: verdict.receipt !== undefined };
    };
    if (wholeness >= Wholeness.rounding) return run(context.budget);
    return startSearch(run, FIRST_TURN, context.budget);
  },
};

export const sharesPlugin: Plugin = {
  solve(query, { decide, budget }) {
    const run = sharedModelsInTurns(query, decide, budget);

    // Most outlines of predicates on one set of nodes have no model, so the prover goes first.
    const isIndexed = [Feature.predicate, Feature.set].every((feature) => {
      return query.assertions.some((assertion) => hasFeature(assertion, feature));
    });
    return startSearch(run, isIndexed ? SLICE : FIRST_LOOK, budget);
  },
};
