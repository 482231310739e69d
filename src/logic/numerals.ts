/** The numbers that SMT-LIB writes, whether a script or a backend has written them. */
import { REAL } from "./sorts.js";
import type { Rational, Term } from "./terms.js";
import { integer, integerOf, rational } from "./values.js";

/** For `#b…` and `#x…`. */
export function readBits(text: string): { value: bigint; width: number } {
  const bitsOfDigit = text[1] === "x" ? 4 : 1;
  return { value: BigInt(`0${text.slice(1)}`), width: bitsOfDigit * (text.length - 2) };
}

/** A numeral or a decimal, as a real. */
export function readReal(text: string): Term {
  const [whole, fraction = ""] = text.split(".");
  return rational(BigInt(whole + fraction), 10n ** BigInt(fraction.length));
}

export function rationalOf(term: Term): Rational | undefined {
  return term.kind === "literal" && term.sort === REAL ? (term.value as Rational) : undefined;
}

export function negatedLiteral(term: Term): Term | undefined {
  const whole = integerOf(term);
  if (whole !== undefined) return integer(-whole);

  const fraction = rationalOf(term);
  return fraction && rational(-fraction.numerator, fraction.denominator);
}
