/**
 * Recursion whose depth the input decides. A step is a generator, `yield* descend(step)` is its
 * recursive call, and `unwind` keeps the frames on the heap instead of the call stack.
 */
export type Recursion<Result> = Generator<Recursion<unknown>, Result, unknown>;

export function* descend<Result>(step: Recursion<Result>): Recursion<Result> {
  return (yield step) as Result;
}

/** An exception leaves at once: the `catch` and `finally` blocks of outer steps do not run. */
export function unwind<Result>(root: Recursion<Result>): Result {
  const frames: Recursion<unknown>[] = [root];
  let returned: unknown;

  while (frames.length > 0) {
    const next = frames[frames.length - 1].next(returned);
    returned = next.done ? next.value : undefined;

    if (next.done) frames.pop();
    else frames.push(next.value);
  }
  return returned as Result;
}
