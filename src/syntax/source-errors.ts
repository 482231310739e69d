/** Errors that know their place in a command. Lines and columns are counted only on failure. */
import type { ParserRuleContext, Token } from "antlr4ng";
import { type DiagnosticCode, InputError, oneLine, type Position } from "../logic/diagnostics.js";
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

export function positionOf({ text, start }: CommandSource, offset: number): Position {
  const before = text.slice(0, offset);
  let { line } = start;
  let column = start.column + offset;

  for (let end = before.indexOf("\n"); end >= 0; end = before.indexOf("\n", end + 1)) {
    line++;
    column = offset - end;
  }
  return { line, column };
}

const LONGEST_EXCERPT = 60;

/** Input text for a message: on one line, short, and not cut inside a character. */
export function excerpt(text: string): string {
  const shown = oneLine(text.slice(0, LONGEST_EXCERPT).replace(/[\ud800-\udbff]$/, ""));
  return text.length > LONGEST_EXCERPT ? `${shown}...` : shown;
}
