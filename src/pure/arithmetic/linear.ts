/** Linear sums over the integers. The unknowns are terms, or numbers inside the solvers. */
import { greatestCommonDivisor, multiply } from "../../logic/numbers.js";
import type { Term } from "../../logic/terms.js";
import { ONE } from "../../logic/values.js";

/** The coefficient of each unknown, none of them zero. The constant is the coefficient of `ONE`. */
export type Linear<Unknown = Term> = ReadonlyMap<Unknown | Term, bigint>;

export function atomic<Unknown = Term>(unknown: Unknown | Term): Linear<Unknown> {
  return new Map<Unknown | Term, bigint>().set(unknown, 1n);
}

export function constantSum<Unknown = Term>(constant: bigint): Linear<Unknown> {
  return scaled(constant, atomic<Unknown>(ONE));
}

export function coefficientOf<Unknown>(sum: Linear<Unknown>, unknown: Unknown): bigint {
  return sum.get(unknown) ?? 0n;
}

export function constantOf<Unknown>(sum: Linear<Unknown>): bigint {
  return sum.get(ONE) ?? 0n;
}

export function unknownsOf<Unknown = Term>(sum: Linear<Unknown>): Unknown[] {
  const unknowns: Unknown[] = [];
  sum.forEach((_, key) => {
    if (key !== ONE) unknowns.push(key as Unknown);
  });
  return unknowns;
}

export function isConstant<Unknown>(sum: Linear<Unknown>): boolean {
  return sum.size === Number(sum.has(ONE));
}

/** Adds a multiple of a sum to a total that is being built, and gives that total. */
export function accumulate<Key>(
  total: Map<Key, bigint>,
  factor: bigint,
  addend: ReadonlyMap<Key, bigint>,
): Map<Key, bigint> {
  addend.forEach((coefficient, key) => {
    const sum = (total.get(key) ?? 0n) + multiply(factor, coefficient);
    if (sum === 0n) total.delete(key);
    else total.set(key, sum);
  });
  return total;
}

export function combine(multiples: readonly (readonly [bigint, Linear])[]): Linear {
  const total = new Map<Term, bigint>();
  multiples.forEach((multiple) => accumulate(total, multiple[0], multiple[1]));
  return total;
}

/** base + factor · addend. */
export function addScaled<Unknown = Term>(
  base: Linear<Unknown>,
  factor: bigint,
  addend: Linear<Unknown>,
): Linear<Unknown> {
  const total = new Map<Unknown | Term, bigint>();
  base.forEach((coefficient, key) => total.set(key, coefficient));
  return accumulate(total, factor, addend);
}

export function subtract<Unknown = Term>(
  left: Linear<Unknown>,
  right: Linear<Unknown>,
): Linear<Unknown> {
  return addScaled(left, -1n, right);
}

export function scaled<Unknown = Term>(factor: bigint, sum: Linear<Unknown>): Linear<Unknown> {
  return factor === 1n ? sum : accumulate(new Map<Unknown | Term, bigint>(), factor, sum);
}

const UNIT = atomic(ONE);

export function shifted<Unknown = Term>(sum: Linear<Unknown>, offset: bigint): Linear<Unknown> {
  return offset === 0n ? sum : addScaled<Unknown>(sum, offset, UNIT);
}

export function without<Unknown = Term>(sum: Linear<Unknown>, unknown: Unknown): Linear<Unknown> {
  const rest = new Map(sum);
  rest.delete(unknown);
  return rest;
}

/** Adds a multiple of `other` to a positive multiple of `sum`, so that the unknown cancels. */
export function cancel<Unknown>(
  unknown: Unknown,
  sum: Linear<Unknown>,
  other: Linear<Unknown>,
): Linear<Unknown> {
  const [own, theirs] = [coefficientOf(sum, unknown), coefficientOf(other, unknown)];
  return addScaled(scaled(absolute(theirs), sum), theirs < 0n ? own : -own, other);
}

/** The same inequality `sum ≥ 0` with coprime coefficients. */
export function tighten<Unknown = Term>(sum: Linear<Unknown>): Linear<Unknown> {
  let divisor = 0n;
  sum.forEach((coefficient, key) => {
    if (key !== ONE && divisor !== 1n) divisor = greatestCommonDivisor(divisor, coefficient);
  });
  if (divisor <= 1n) return sum;

  const tight = new Map<Unknown | Term, bigint>();
  sum.forEach((coefficient, key) => {
    const quotient = floorDivide(coefficient, divisor);
    if (quotient !== 0n) tight.set(key, quotient);
  });
  return tight;
}

/** Divided by the greatest common divisor of all coefficients, the constant among them. */
export function inLowestTerms<Unknown>(sum: Linear<Unknown>): Linear<Unknown> {
  const divisor = [...sum.values()].reduce(greatestCommonDivisor, 0n);
  if (divisor <= 1n) return sum;
  return new Map([...sum].map(([key, factor]) => [key, factor / divisor]));
}

/** ¬(sum ≥ 0) is −1 − sum ≥ 0. */
export function complement<Unknown>(sum: Linear<Unknown>): Linear<Unknown> {
  return accumulate(new Map<Unknown | Term, bigint>().set(ONE, -1n), -1n, sum);
}

/** An unknown with no value is 0. */
export function valueAt<Unknown = Term>(
  sum: Linear<Unknown>,
  values: Pick<ReadonlyMap<Unknown, bigint>, "get">,
): bigint {
  let total = 0n;
  sum.forEach((factor, key) => {
    total += key === ONE ? factor : multiply(factor, values.get(key as Unknown) ?? 0n);
  });
  return total;
}

/** Sums with equal or opposite coefficients share a key, and the sign tells which. */
export function directionOf(sum: Linear<number>): { key: string; isPositive: boolean } {
  const unknowns = unknownsOf(sum).sort((first, second) => first - second);
  const isPositive = coefficientOf(sum, unknowns[0]) > 0n;

  let key = "";
  for (const unknown of unknowns) {
    const coefficient = coefficientOf(sum, unknown);
    key += `${unknown}:${isPositive ? coefficient : -coefficient} `;
  }
  return { key, isPositive };
}

export function absolute(value: bigint): bigint {
  return value < 0n ? -value : value;
}

/** Precondition: the divisor is positive. */
export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  return dividend % divisor < 0n ? quotient - 1n : quotient;
}
