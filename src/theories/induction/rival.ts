/** The counter-model search, as it runs in the pauses of the proof search. */
import { Budget } from "../../logic/budget.js";
import type { Decider, Satisfiable } from "../../logic/verdict.js";
import { CounterModelSearch } from "../counter-model/search.js";
import type { Context, Query } from "../plugin.js";

/** Most counter-models are found within this time, and most proofs need longer. */
const FIRST_TURN_MILLISECONDS = 10;
const SHORTEST_TURN_MILLISECONDS = 20;
/** It gets a quarter of the proof search's time up to this, and as much as the proof search after. */
const EARLY_MILLISECONDS = 1000;
const QUESTION_MILLISECONDS = 1000;

/** Ends the proof search from inside one of its pauses. */
export class CounterModelFound extends Error {
  constructor(readonly verdict: Satisfiable) {
    super("a counter-model was found");
  }
}

export class Rival {
  readonly search: CounterModelSearch;
  isFinished = false;

  private spent = 0;
  private spentProving = 0;
  private provingSince = 0;

  constructor(query: Query, context: Context) {
    // A question may outlast a turn: cutting it short would lose its work, and restart the backend.
    const decide: Decider = (formulas, turn) => {
      const limit = Math.max(turn.remaining, QUESTION_MILLISECONDS);
      return context.decide(formulas, Budget.of(Math.min(limit, context.budget.remaining)));
    };
    this.search = new CounterModelSearch(query, { ...context, decide });
  }

  async start(budget: Budget): Promise<void> {
    await this.takeTurn(FIRST_TURN_MILLISECONDS, budget);
    this.provingSince = performance.now();
  }

  async catchUp(budget: Budget): Promise<void> {
    this.spentProving += performance.now() - this.provingSince;

    const early = Math.min(this.spentProving, EARLY_MILLISECONDS);
    const due = early / 4 + (this.spentProving - early) - this.spent;
    if (due >= SHORTEST_TURN_MILLISECONDS) await this.takeTurn(due, budget);
    this.provingSince = performance.now();
  }

  private async takeTurn(milliseconds: number, budget: Budget): Promise<void> {
    if (this.isFinished) return;

    const start = performance.now();
    const verdict = await budget.turn(milliseconds, (turn) => this.search.run(turn));
    this.spent += performance.now() - start;

    if (verdict?.answer === "sat") throw new CounterModelFound(verdict);
    this.isFinished = verdict !== undefined;
  }
}
