/** The search for models with shares, as one that can be resumed. */
import { setImmediate } from "node:timers/promises";
import { Undetermined } from "../../evidence/model/undetermined.js";
import type { Budget } from "../../logic/budget.js";
import type { Query } from "../../logic/query.js";
import { type Decider, incomplete, REFUTED } from "../../logic/verdict.js";
import { satisfiable, type Verdict } from "../../logic/verdict.js";
import { Resumable } from "../work.js";
import { SharedModelSearch } from "./search.js";

/** In milliseconds of work. */
export const SLICE = 3;

const NOTHING_LEFT = incomplete("no unfolding of the assertions gave a model with shares");
const EXHAUSTED: Verdict = { ...REFUTED, isFallback: true };

/** Each call of the result goes on where the last one's turn ended. */
export function sharedModelsInTurns(
  query: Query,
  decide: Decider,
  budget: Budget,
): (turn: Budget) => Promise<Verdict> {
  const searcher = new SharedModelSearch(query, decide, budget);
  const search = new Resumable(searcher.search(), budget);

  return async (turn) => {
    try {
      for (;;) {
        const model = await search.advance(SLICE, turn);
        if (model === null) return searcher.isExhaustive ? EXHAUSTED : NOTHING_LEFT;
        if (model !== undefined) return satisfiable(model);

        // The engine frees weakly held terms only between tasks.
        await setImmediate();
      }
    } catch (error) {
      if (error instanceof Undetermined) return incomplete(error.message);
      throw error;
    }
  };
}
