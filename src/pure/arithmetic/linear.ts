/** Linear expressions over the integers. */
import { greatestCommonDivisor, multiply } from "../../logic/numbers.js";

/** No coefficient is zero. */
export interface Linear<Unknown> {
  readonly coefficients: ReadonlyMap<Unknown, bigint>;
  readonly constant: bigint;
}

export function linearConstant<Unknown>(constant: bigint): Linear<Unknown> {
  return { coefficients: new Map(), constant };
}

export function linearUnknown<Unknown>(unknown: Unknown): Linear<Unknown> {
  return { coefficients: new Map([[unknown, 1n]]), constant: 0n };
}

export function coefficientOf<Unknown>(sum: Linear<Unknown>, unknown: Unknown): bigint {
  return sum.coefficients.get(unknown) ?? 0n;
}

export function scaled<Unknown>(factor: bigint, sum: Linear<Unknown>): Linear<Unknown> {
  return factor === 1n ? sum : addScaled(linearConstant(0n), factor, sum);
}

export function shifted<Unknown>(sum: Linear<Unknown>, offset: bigint): Linear<Unknown> {
  return { coefficients: sum.coefficients, constant: sum.constant + offset };
}

/** base + factor · addend. */
export function addScaled<Unknown>(
  base: Linear<Unknown>,
  factor: bigint,
  addend: Linear<Unknown>,
): Linear<Unknown> {
  const coefficients = new Map<Unknown, bigint>();
  base.coefficients.forEach((coefficient, unknown) => coefficients.set(unknown, coefficient));

  addend.coefficients.forEach((coefficient, unknown) => {
    const total = (coefficients.get(unknown) ?? 0n) + multiply(factor, coefficient);
    if (total === 0n) coefficients.delete(unknown);
    else coefficients.set(unknown, total);
  });
  return { coefficients, constant: base.constant + multiply(factor, addend.constant) };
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
export function tighten<Unknown>(sum: Linear<Unknown>): Linear<Unknown> {
  let divisor = 0n;
  for (const coefficient of sum.coefficients.values()) {
    divisor = greatestCommonDivisor(divisor, coefficient);
    if (divisor === 1n) break;
  }
  if (divisor <= 1n) return sum;

  const coefficients = new Map<Unknown, bigint>();
  sum.coefficients.forEach((coefficient, unknown) =>
    coefficients.set(unknown, coefficient / divisor),
  );
  return { coefficients, constant: floorDivide(sum.constant, divisor) };
}

/** ¬(sum ≥ 0) is −sum − 1 ≥ 0. */
export function complement<Unknown>(sum: Linear<Unknown>): Linear<Unknown> {
  return shifted(scaled(-1n, sum), -1n);
}

/** An unknown that the assignment leaves out is 0. */
export function valueAt<Unknown>(
  sum: Linear<Unknown>,
  values: ReadonlyMap<Unknown, bigint>,
): bigint {
  let total = sum.constant;
  sum.coefficients.forEach((coefficient, unknown) => {
    total += coefficient * (values.get(unknown) ?? 0n);
  });
  return total;
}

/** Sums with equal or opposite coefficients share a key, and the sign tells which. */
export function directionOf(sum: Linear<number>): { key: string; isPositive: boolean } {
  const unknowns = [...sum.coefficients.keys()].sort((first, second) => first - second);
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
