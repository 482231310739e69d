/** A fault in the command line. It goes to stderr, and the exit code is 2. */
export class UsageError extends Error {}
