import { BudgetExhausted } from "../logic/budget.js";
import { InputError, oneLine, type Position } from "../logic/diagnostics.js";
import { printString } from "../logic/s-expression.js";
import { explainReason, GiveUp } from "../logic/verdict.js";

/** The one-line response for whatever a command threw. `start` is where the command starts. */
export function errorResponse(error: unknown, start: Position): string {
  const { line, column } = placeOf(error, start);
  return `(error ${printString(`line ${line} column ${column}: ${oneLine(causeOf(error))}`)})`;
}

export function placeOf(error: unknown, start: Position): Position {
  return (error instanceof InputError && error.position) || start;
}

function causeOf(error: unknown): string {
  if (error instanceof InputError || error instanceof BudgetExhausted) return error.message;
  if (error instanceof GiveUp) return explainReason(error.reason);
  if (error instanceof RangeError && error.message === "Invalid string length") {
    return "the response is too large to print";
  }
  return `internal fault, please report this as a bug: ${(error as Error).message}`;
}
