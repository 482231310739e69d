/** Written numbers. One step of arithmetic cannot be stopped, so their size is limited. */
import { InputError } from "../logic/diagnostics.js";
import { readReal } from "../logic/numerals.js";
import type { Term } from "../logic/terms.js";

const MOST_NUMERAL_DIGITS = 100_000;

/** Reducing a fraction takes quadratic time. */
const MOST_DECIMAL_DIGITS = 10_000;

/** The text may have a minus sign. */
export function numeralOf(text: string): bigint {
  requireAtMost(MOST_NUMERAL_DIGITS, text, "a numeral");
  return BigInt(text);
}

export function decimalOf(text: string): Term {
  requireAtMost(MOST_DECIMAL_DIGITS, text.replace(".", ""), "a decimal");
  return readReal(text);
}

function requireAtMost(mostDigits: number, text: string, what: string): void {
  if (text.length - Number(text.startsWith("-")) <= mostDigits) return;
  throw new InputError("limit", `${what} has at most ${mostDigits} digits`);
}
