/**
 * Reading polls no budget, since neither a time limit nor Ctrl-C may cost a script an assertion. But
 * it can fill the memory. So it counts its steps, each of which makes a node or two, and now and then
 * lets its caller inspect the heap.
 */

/** A few dozen megabytes' worth. Most scripts end before the first inspection. */
const STEPS_BETWEEN_INSPECTIONS = 1 << 17;

let steps = 0;
let inspect: (() => void) | undefined;

/** The inspection stops the reading by throwing. */
export function withInspection<Result>(inspection: () => void, read: () => Result): Result {
  inspect = inspection;
  try {
    return read();
  } finally {
    inspect = undefined;
  }
}

export function countSteps(count: number): void {
  steps += count;
  if (steps < STEPS_BETWEEN_INSPECTIONS) return;

  steps = 0;
  inspect?.();
}
