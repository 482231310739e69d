/** Work that can be put aside at any step. Only its questions see a budget, so no time limit ends it. */
import type { Budget } from "../logic/budget.js";
import { workDone } from "../logic/work-clock.js";

/** Cutting a question short loses its work, and may restart a backend. So it may outlast a turn. */
const FIRST_PATIENCE_MILLISECONDS = 1000;

/** Asked again from the start, with twice the patience, if it runs out of time. */
type Question<Answer = unknown> = (budget: Budget) => Promise<Answer>;

/** Yields `undefined` after each short step. */
export type Work<Result> = Generator<Question | undefined, Result, unknown>;

export function* ask<Answer>(question: Question<Answer>): Work<Answer> {
  return (yield question) as Answer;
}

export class Resumable<Result> {
  /** The time that it has had so far. */
  milliseconds = 0;
  private step: IteratorResult<Question | undefined, Result> = { value: undefined };
  private patience = FIRST_PATIENCE_MILLISECONDS;

  /** No question outlasts `overall`. */
  constructor(
    private readonly work: Work<Result>,
    private readonly overall: Budget,
  ) {}

  /** Gives `undefined` if the work is unfinished once the slice, in milliseconds, is over. */
  async advance(slice: number, budget: Budget): Promise<Result | undefined> {
    const started = workDone();

    try {
      while (!this.step.done) {
        budget.check();
        if (workDone() - started > slice) return undefined;

        const question = this.step.value;
        this.step = this.work.next(question && (await this.answer(question, budget)));
      }
      return this.step.value;
    } finally {
      this.milliseconds += workDone() - started;
    }
  }

  private async answer(question: Question, turn: Budget): Promise<unknown> {
    const budget = this.overall.part(Math.max(turn.allowance, this.patience));
    this.patience *= 2;

    const answer = await question(budget);
    this.patience = FIRST_PATIENCE_MILLISECONDS;
    return answer;
  }
}
