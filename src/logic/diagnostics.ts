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
  | "memout"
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

/** As in `U+00A0`, for the first character of the text. */
export function codePointName(text: string): string {
  return `U+${text.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
}

/** A message that quotes input, with nothing left in it that ends a line or steers a terminal. */
export function oneLine(message: string): string {
  // Not `\p{Cc}`, which takes half a millisecond to compile.
  return message.replace(/(?:\s|[^ -~\xa0-\uffff])+/g, " ");
}
