import { BudgetExhausted } from "../logic/budget.js";
import { InputError, type Position } from "../logic/diagnostics.js";
import { printString } from "../logic/s-expression.js";
import { explainReason, GiveUp } from "../logic/verdict.js";

/** The one-line response for whatever a command threw. `start` is where the command starts. */
export function errorResponse(error: unknown, start: Position): string {
  const { line, column } = (error instanceof InputError && error.position) || start;
  const cause = causeOf(error).replace(/\s*[\r\n]\s*/g, " ");
  return `(error ${printString(`line ${line} column ${column}: ${cause}`)})`;
}

function causeOf(error: unknown): string {
  if (error instanceof InputError || error instanceof BudgetExhausted) return error.message;
  if (error instanceof GiveUp) return explainReason(error.reason);
  return `internal fault, please report this as a bug: ${(error as Error).message}`;
}
