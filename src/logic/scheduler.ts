/**
 * Gives out turns to searches that may not end. The next turn goes to the one that has done the least
 * work. Work is counted by the work clock, so the order of turns is the same on every machine.
 */
import type { Budget } from "./budget.js";
import type { Trace } from "./trace.js";
import { workDone } from "./work-clock.js";

/** A search has stopped of its own accord, and wants another turn. */
export const UNFINISHED = Symbol("unfinished");

/** `undefined` if the search gives up. */
export type Progress<Result> = Result | typeof UNFINISHED | undefined;

export interface Contender<Result> {
  readonly name: string;
  /** The milliseconds of a turn, by the number of earlier ones. Without it, `run` paces itself. */
  readonly turnLength?: (turns: number) => number;
  /** Its share of the work, relative to the usual 1. */
  readonly weight?: () => number;
  /** If the budget runs out, it is called again in its next turn. */
  run(budget: Budget): Promise<Progress<Result>>;
}

interface Account<Result> {
  readonly contender: Contender<Result>;
  turns: number;
  spent: number;
}

export class Scheduler<Result> {
  private accounts: Account<Result>[] = [];
  private readonly start = workDone();
  private given = 0;

  constructor(private readonly trace: Trace = {}) {}

  add(contender: Contender<Result>): void {
    this.accounts.push({ contender, turns: 0, spent: 0 });
  }

  /** The first result, or `undefined` if all give up. The last one left gets the whole budget. */
  async run(budget: Budget): Promise<Result | undefined> {
    while (this.accounts.length > 0) {
      const result = await this.giveTurn(budget, this.accounts.length > 1);
      if (result !== undefined) return result;
    }
    return undefined;
  }

  /**
   * For a caller that is itself a search, and pauses. The contenders get turns until they have had
   * what is due to them in all, which depends on the work that the caller has done.
   */
  async catchUp(due: (ownWork: number) => number, budget: Budget): Promise<Result | undefined> {
    const ownWork = workDone() - this.start - this.given;

    while (this.accounts.length > 0 && this.given < due(ownWork)) {
      const result = await this.giveTurn(budget, true);
      if (result !== undefined) return result;
    }
    return undefined;
  }

  private async giveTurn(budget: Budget, isShared: boolean): Promise<Result | undefined> {
    const account = this.accounts.reduce((least, one) => (one.spent < least.spent ? one : least));
    const { contender } = account;
    const length = isShared ? contender.turnLength?.(account.turns) : undefined;

    const started = workDone();
    const run = async (turn: Budget): Promise<{ result: Progress<Result> }> => {
      return { result: await contender.run(turn) };
    };
    const ended = await (length === undefined ? run(budget) : budget.turn(length, run));

    const work = workDone() - started;
    account.turns++;
    account.spent += work / (contender.weight?.() ?? 1);
    this.given += work;
    this.trace.scheduler?.(`${contender.name}: a turn of ${work.toFixed(0)} ms of work`);

    if (ended === undefined || ended.result === UNFINISHED) return undefined;
    this.accounts = this.accounts.filter((other) => other !== account);
    return ended.result;
  }
}
