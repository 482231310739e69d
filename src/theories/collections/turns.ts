/** Searches that may not end share the time, step by step. */
import type { Budget } from "../../logic/budget.js";
import { workDone } from "../../logic/work-clock.js";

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

/** The first result of any search. The one that has used the least time takes the next step. */
export async function race<Result>(
  searches: readonly Steps<Result | undefined>[],
): Promise<Result | undefined> {
  const runners = searches.map((search) => ({ search, milliseconds: 0 }));

  while (runners.length > 0) {
    const [runner] = runners.sort((first, second) => first.milliseconds - second.milliseconds);
    const started = workDone();
    const { done, value } = await runner.search.next();
    runner.milliseconds += workDone() - started;

    if (done && value !== undefined) return value;
    if (done) runners.shift();
  }
  return undefined;
}
