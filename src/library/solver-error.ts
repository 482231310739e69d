import type { ErrorResponse, Response } from "./types.js";

/** The first command of a call that was in error. It had no effect, and the others have run. */
export class SolverError extends Error {
  override readonly name = "SolverError";
  readonly line: number;
  readonly column: number;

  constructor(
    { line, column, message }: ErrorResponse,
    /** All responses of the call, with the errors in their places. */
    readonly responses: readonly Response[],
  ) {
    super(`line ${line} column ${column}: ${message}`);
    this.line = line;
    this.column = column;
  }
}
