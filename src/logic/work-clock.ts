/**
 * A clock that steps of work advance, and time does not. Searches take turns by it, so that a run
 * goes the same way whatever the machine and its load. Its millisecond is about one of real time in
 * code that the engine has optimised, and a few in code that it has not.
 */

/** What a step costs, in microseconds. */
export const STEP = { tick: 1, term: 5, check: 30 } as const;

let microseconds = 0;

/** The milliseconds of work that this thread has done. */
export function workDone(): number {
  return microseconds / 1000;
}

export function charge(cost: number): void {
  microseconds += cost;
}

/**
 * For filling a weak cache. Whether an entry is still there depends on the garbage collector, so a
 * miss must cost the same as a hit.
 */
export function freeOfCharge<Result>(work: () => Result): Result {
  const before = microseconds;
  try {
    return work();
  } finally {
    microseconds = before;
  }
}
