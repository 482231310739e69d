/** The counter-model search, as it runs in the pauses of the proof search. */
import type { Budget } from "../../logic/budget.js";
import type { Satisfiable } from "../../logic/verdict.js";
import { workDone } from "../../logic/work-clock.js";
import { CounterModelSearch } from "../../refute/search.js";
import type { Context, Query } from "../plugin.js";

/** Most counter-models are found within this time, and most proofs need longer. */
const FIRST_TURN_MILLISECONDS = 3;
const SHORTEST_TURN_MILLISECONDS = 8;
/** It gets a quarter of the proof search's time up to this, and as much as the proof search after. */
const EARLY_MILLISECONDS = 600;
/**
 * While it is at the smallest shapes, it gets a multiple of what the proof search takes after stalling.
 * Most proofs come in the first round, so the search has stalled when that fails, or takes this long.
 */
const STALLED_MILLISECONDS = 250;
const PROMISING_WEIGHT = 4;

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
  private stalledAt = STALLED_MILLISECONDS;

  constructor(query: Query, context: Context) {
    this.search = new CounterModelSearch(query, context);
  }

  async start(budget: Budget): Promise<void> {
    await this.takeTurn(FIRST_TURN_MILLISECONDS, budget);
    this.provingSince = workDone();
  }

  async catchUp(hasFailedOnce: boolean, budget: Budget): Promise<void> {
    this.spentProving += workDone() - this.provingSince;
    if (hasFailedOnce) this.stalledAt = Math.min(this.stalledAt, this.spentProving);

    while (!this.isFinished && this.share - this.spent >= SHORTEST_TURN_MILLISECONDS) {
      await this.takeTurn(SHORTEST_TURN_MILLISECONDS, budget);
    }
    this.provingSince = workDone();
  }

  /** The time that it is due in all. */
  private get share(): number {
    const [early, weight] = this.search.isPromising
      ? [this.stalledAt, PROMISING_WEIGHT]
      : [EARLY_MILLISECONDS, 1];
    return Math.min(this.spentProving, early) / 4 + weight * Math.max(this.spentProving - early, 0);
  }

  private async takeTurn(milliseconds: number, budget: Budget): Promise<void> {
    if (this.isFinished) return;

    const start = workDone();
    const verdict = await budget.turn(milliseconds, (turn) => this.search.run(turn));
    this.spent += workDone() - start;

    if (verdict?.answer === "sat") throw new CounterModelFound(verdict);
    this.isFinished = verdict !== undefined;
  }
}
