/** Lines and columns count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** The catalogue of what can be wrong with a command. */
export type DiagnosticCode =
  | "syntax"
  | "unclosed"
  | "unknown-name"
  | "duplicate-name"
  | "arity"
  | "sort-mismatch"
  | "bad-definition"
  | "no-heap"
  | "unsupported"
  | "limit"
  | "bad-option"
  | "bad-state"
  | "backend"
  | "internal";

/** A fault in a command. The command has no effect, and the session goes on. */
export class InputError extends Error {
  /** Without a position, the session reports where the command starts. */
  constructor(
    readonly code: DiagnosticCode,
    cause: string,
    readonly position?: Position,
  ) {
    super(cause);
  }
}
