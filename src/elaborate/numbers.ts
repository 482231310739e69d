/** Written numbers. One step of arithmetic cannot be stopped, so their size is limited. */
import { InputError } from "../logic/diagnostics.js";
import type { Term } from "../logic/terms.js";
import { rational } from "../logic/values.js";

const MOST_NUMERAL_DIGITS = 100_000;

/** Reducing a fraction takes quadratic time. */
const MOST_DECIMAL_DIGITS = 10_000;

/** The text may have a minus sign. */
export function numeralOf(text: string): bigint {
  return valueOf(text, "a numeral", MOST_NUMERAL_DIGITS);
}

export function decimalOf(text: string, point: number): Term {
  const numerator = valueOf(text.replace(".", ""), "a decimal", MOST_DECIMAL_DIGITS);
  return rational(numerator, 10n ** BigInt(text.length - point - 1));
}

function valueOf(text: string, what: string, mostDigits: number): bigint {
  if (text.length - Number(text.startsWith("-")) <= mostDigits) return BigInt(text);
  throw new InputError("limit", `${what} has at most ${mostDigits} digits`);
}
