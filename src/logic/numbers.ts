/**
 * The steps of arithmetic that input can make slow. One step cannot be stopped, and sixty squarings
 * outgrow any machine, so these give up beyond a size. Sums grow by only a bit at a time.
 */
import { GiveUp, type UnknownReason } from "./reasons.js";

/** Room for the longest numeral, and half as much again. */
const MOST_PRODUCT_BITS = 1 << 19;

/** Euclid's algorithm takes quadratic time. This is room for the longest decimal. */
const MOST_EUCLID_BITS = 40_000;

const TOO_LARGE: UnknownReason = {
  kind: "huge-number",
  explanation: "a number is too large to compute with",
};

/** For factors that come from the input, and may be products themselves. */
export function multiply(first: bigint, second: bigint): bigint {
  if (first === 1n) return second;
  if (first === -1n) return -second;

  const product = first * second;
  if (!fits(product, MOST_PRODUCT_BITS)) throw new GiveUp(TOO_LARGE);
  return product;
}

export function greatestCommonDivisor(first: bigint, second: bigint): bigint {
  if (second === 1n || second === -1n) return 1n;

  const isQuick = fits(first, MOST_EUCLID_BITS) || fits(second, MOST_EUCLID_BITS);
  if (!isQuick) throw new GiveUp(TOO_LARGE);

  while (second !== 0n) [first, second] = [second, first % second];
  return first < 0n ? -first : first;
}

/** Whether a fraction of these two is small enough to be reduced, and to be divided again. */
export function isReducible(numerator: bigint, denominator: bigint): boolean {
  return fits(numerator, MOST_EUCLID_BITS) && fits(denominator, MOST_EUCLID_BITS);
}

function fits(value: bigint, bits: number): boolean {
  return BigInt.asIntN(bits, value) === value;
}
