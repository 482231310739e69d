/** Errors that know their place in a command. Lines and columns are counted only on failure. */
import type { ParserRuleContext, Token } from "antlr4ng";
import { type DiagnosticCode, InputError, type Position } from "../logic/diagnostics.js";
import type { CommandSource } from "./command-reader.js";

export type Place = ParserRuleContext | Token;

class PlacedError extends InputError {
  constructor(
    code: DiagnosticCode,
    cause: string,
    readonly offset: number,
  ) {
    super(code, cause);
  }
}

export function errorAt(place: Place, code: DiagnosticCode, cause: string): InputError {
  const offset = typeof place.start === "number" ? place.start : (place.start?.start ?? 0);
  return new PlacedError(code, cause, offset);
}

/** Runs an action. An `InputError` that has no place yet gets this one. */
export function at<Result>(place: Place, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof PlacedError) throw error;
    throw errorAt(place, error.code, error.message);
  }
}

/** The error with its position in the whole script. */
export function withPosition(error: InputError, source: CommandSource): InputError {
  const offset = error instanceof PlacedError ? error.offset : 0;
  return new InputError(error.code, error.message, positionOf(source, offset));
}

function positionOf({ text, start }: CommandSource, offset: number): Position {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  const firstColumn = lines.length === 1 ? start.column : 1;
  return {
    line: start.line + lines.length - 1,
    column: firstColumn + lines[lines.length - 1].length,
  };
}

const LONGEST_EXCERPT = 60;

/** Input text for a message: on one line, and short. */
export function excerpt(text: string): string {
  const shown = text.slice(0, LONGEST_EXCERPT).replace(/[\s\p{Cc}]+/gu, " ");
  return text.length > LONGEST_EXCERPT ? `${shown}...` : shown;
}
