/** Turns the errors of `node:fs` into messages for the user. */
import { UsageError } from "./usage-error.js";

export function reading<Result>(path: string, read: () => Result): Result {
  return attempt(`read ${path}`, read);
}

export function writing<Result>(path: string, write: () => Result): Result {
  return attempt(`write to ${path}`, write);
}

function attempt<Result>(deed: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw new UsageError(`cannot ${deed}: ${fileCause(error)}`);
  }
}

/** The cause in an error of `node:fs`, without its code and its system call. */
export function fileCause(error: unknown): string {
  return (error as Error).message.replace(/^\w+: |, \w+( '.*')?$/g, "");
}
