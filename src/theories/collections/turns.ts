/** Searches that may not end share the time, step by step. */
import type { Budget } from "../../logic/budget.js";
import { type Progress, Scheduler, UNFINISHED } from "../../logic/scheduler.js";

/** A search that yields between its steps. */
export type Steps<Result> = AsyncGenerator<void, Result>;

/** Runs one step under a time limit, and gives nothing if that was too short. */
export type Turn = <Result>(
  work: (budget: Budget) => Promise<Result>,
) => Promise<Result | undefined>;

/** Repeats a step until its turn is long enough. */
export async function* persist<Result extends object>(
  turn: Turn,
  work: (budget: Budget) => Promise<Result>,
): Steps<Result> {
  for (;;) {
    const result = await turn(work);
    yield;
    if (result !== undefined) return result;
  }
}

/** The first result of any of the named searches. */
export function race<Result>(
  searches: Record<string, Steps<Result | undefined>>,
  budget: Budget,
): Promise<Result | undefined> {
  const scheduler = new Scheduler<Result>();

  for (const [name, steps] of Object.entries(searches)) {
    const run = async (): Promise<Progress<Result>> => {
      const { done, value } = await steps.next();
      return done ? value : UNFINISHED;
    };
    scheduler.add({ name, run });
  }
  return scheduler.run(budget);
}
