import { writeSync } from "node:fs";

const BAD_USAGE = 2;

/** A fault in the command line. It goes to stderr, and the exit code is 2. */
export class UsageError extends Error {}

/** Prints what has ended a run of the command, and gives the exit code. */
export function reportFailure(error: unknown, command: string): number {
  const hint = error instanceof UsageError ? ` (see ${command} --help)` : "";
  writeSync(2, `slsmt: ${(error as Error).message}${hint}\n`);
  return error instanceof UsageError ? BAD_USAGE : 1;
}
