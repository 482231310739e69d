/** A fault in the command line. It goes to stderr, and the exit code is 2. */
export class UsageError extends Error {}

/** The cause in an error of `node:fs`, without its code and its system call. */
export function fileCause(error: unknown): string {
  return (error as Error).message.replace(/^\w+: |, \w+( '.*')?$/g, "");
}
