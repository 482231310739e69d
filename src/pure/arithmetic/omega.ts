/**
 * Conjunctions of linear inequalities over the integers, by Pugh's Omega test: equations are solved
 * exactly, and then unknowns are eliminated as by Fourier and Motzkin. Where that is not exact over
 * the integers, the dark shadow and a few hyperplanes beside the lower bounds make up the difference.
 */
import type { Effort } from "./effort.js";
import {
  absolute,
  addScaled,
  atomic,
  cancel,
  coefficientOf,
  constantOf,
  directionOf,
  floorDivide,
  type Linear,
  scaled,
  shifted,
  tighten,
  unknownsOf,
  valueAt,
} from "./linear.js";

export type Solution = Map<number, bigint>;

/** A set of the given inequalities, as bits by position. */
type Origins = bigint;

/** `sum ≥ 0`, tightened. */
interface Constraint {
  readonly sum: Linear<number>;
  readonly origins: Origins;
  readonly key: string;
  readonly isPositive: boolean;
}

/** A solution of all `sum ≥ 0`, or the positions of some that have none together. */
export function solveInequalities(
  sums: readonly Linear<number>[],
  effort: Effort,
): Solution | number[] {
  const result = solve(
    sums.map((sum, position) => constraint(sum, 1n << BigInt(position), effort)),
    effort,
  );

  if (typeof result !== "bigint") return result;
  return [...sums.keys()].filter((position) => ((result >> BigInt(position)) & 1n) === 1n);
}

function constraint(sum: Linear<number>, origins: Origins, effort: Effort): Constraint {
  effort.spend();
  const tightened = tighten(sum);
  const { key, isPositive } = directionOf(tightened);
  return { sum: tightened, origins, key, isPositive };
}

function solve(given: readonly Constraint[], effort: Effort): Solution | Origins {
  effort.spend(1 + (given.length >> 3));
  const strongest = {
    positive: new Map<string, Constraint>(),
    negative: new Map<string, Constraint>(),
  };

  for (const next of given) {
    if (next.key === "" && constantOf(next.sum) < 0n) return next.origins;
    if (next.key === "") continue;

    const parallel = next.isPositive ? strongest.positive : strongest.negative;
    const rival = parallel.get(next.key);
    if (rival === undefined || constantOf(next.sum) < constantOf(rival.sum))
      parallel.set(next.key, next);
  }

  let equation: Constraint | undefined;
  for (const [key, lower] of strongest.positive) {
    const upper = strongest.negative.get(key);
    if (upper === undefined) continue;

    const slack = constantOf(lower.sum) + constantOf(upper.sum);
    if (slack < 0n) return lower.origins | upper.origins;
    if (slack === 0n) equation ??= { ...lower, origins: lower.origins | upper.origins };
  }

  const constraints = [...strongest.positive.values(), ...strongest.negative.values()];
  if (constraints.length === 0) return new Map();
  return equation ? solveEquation(equation, constraints, effort) : eliminate(constraints, effort);
}

/**
 * With a coefficient ±1, the equation defines its unknown. Otherwise a step of Euclid's algorithm,
 * as a change of variables, makes the coefficients smaller. They are coprime, so that ends.
 */
function solveEquation(
  equation: Constraint,
  constraints: readonly Constraint[],
  effort: Effort,
): Solution | Origins {
  const size = (unknown: number): bigint => absolute(coefficientOf(equation.sum, unknown));
  const unknown = unknownsOf(equation.sum).reduce((least, next) => {
    return size(next) < size(least) ? next : least;
  });
  const pivot = coefficientOf(equation.sum, unknown);
  const isUnit = absolute(pivot) === 1n;

  // The unknown becomes itself plus this.
  const change = isUnit ? scaled(-pivot, equation.sum) : quotients(equation.sum, unknown, pivot);
  const apply = (old: Constraint): Constraint => {
    const coefficient = coefficientOf(old.sum, unknown);
    if (coefficient === 0n) return old;

    const origins = isUnit ? old.origins | equation.origins : old.origins;
    return constraint(addScaled(old.sum, coefficient, change), origins, effort);
  };

  const changed = constraints.map(apply);
  const result = isUnit ? solve(changed, effort) : solveEquation(apply(equation), changed, effort);
  if (typeof result === "bigint") return result;
  return result.set(unknown, valueAt(addScaled(atomic(unknown), 1n, change), result));
}

function quotients(sum: Linear<number>, unknown: number, pivot: bigint): Linear<number> {
  const others = unknownsOf(sum).filter((other) => other !== unknown);
  return new Map(others.map((other) => [other, -(coefficientOf(sum, other) / pivot)]));
}

function eliminate(constraints: readonly Constraint[], effort: Effort): Solution | Origins {
  const unknown = cheapestUnknown(constraints);
  const lowers = constraints.filter(({ sum }) => coefficientOf(sum, unknown) > 0n);
  const uppers = constraints.filter(({ sum }) => coefficientOf(sum, unknown) < 0n);
  const rest = constraints.filter(({ sum }) => !sum.has(unknown));
  const size = ({ sum }: Constraint): bigint => absolute(coefficientOf(sum, unknown));

  /** The real shadow loses no solution. Over each point of the dark one there is an integer. */
  const solveShadow = (isDark: boolean): Solution | Origins => {
    const pairs = lowers.flatMap((lower) => {
      return uppers.map((upper) => {
        const margin = isDark ? (size(lower) - 1n) * (size(upper) - 1n) : 0n;
        const sum = shifted(cancel(unknown, lower.sum, upper.sum), -margin);
        return constraint(sum, lower.origins | upper.origins, effort);
      });
    });
    return solve([...rest, ...pairs], effort);
  };

  const real = solveShadow(false);
  if (typeof real === "bigint" || extend(real, unknown, [...lowers, ...uppers])) return real;

  const dark = solveShadow(true);
  if (typeof dark !== "bigint" && extend(dark, unknown, [...lowers, ...uppers])) return dark;

  // A solution outside the dark shadow lies close to a lower bound.
  const largest = uppers.map(size).reduce((first, second) => (first > second ? first : second));
  for (const lower of lowers) {
    const last = floorDivide(largest * size(lower) - largest - size(lower), largest);
    for (let gap = 0n; gap <= last; gap++) {
      const plane = shifted(lower.sum, -gap);
      const sides = [plane, scaled(-1n, plane)].map((side) => constraint(side, 0n, effort));
      const result = solve([...constraints, ...sides], effort);
      if (typeof result !== "bigint") return result;
    }
  }
  return constraints.reduce((all, { origins }) => all | origins, 0n);
}

/** One whose elimination is exact if there is one, and makes the fewest constraints. */
function cheapestUnknown(constraints: readonly Constraint[]): number {
  const tallies = new Map<number, { bounds: number[]; areUnits: boolean[] }>();

  for (const { sum } of constraints) {
    for (const unknown of unknownsOf(sum)) {
      const coefficient = coefficientOf(sum, unknown);
      const tally = tallies.get(unknown) ?? { bounds: [0, 0], areUnits: [true, true] };
      const side = coefficient > 0n ? 0 : 1;
      tally.bounds[side]++;
      tally.areUnits[side] &&= absolute(coefficient) === 1n;
      tallies.set(unknown, tally);
    }
  }

  let best = { unknown: 0, cost: Infinity };
  for (const [unknown, { bounds, areUnits }] of tallies) {
    const cost = bounds[0] * bounds[1] + (areUnits.includes(true) ? 0 : constraints.length ** 2);
    if (cost < best.cost) best = { unknown, cost };
  }
  return best.unknown;
}

/** Gives the unknown the value nearest to 0 that its bounds allow, if they allow an integer. */
function extend(solution: Solution, unknown: number, bounds: readonly Constraint[]): boolean {
  let value = 0n;
  solution.delete(unknown);

  for (const { sum } of bounds) {
    const coefficient = coefficientOf(sum, unknown);
    const limit = floorDivide(valueAt(sum, solution), absolute(coefficient));
    if (coefficient > 0n && value < -limit) value = -limit;
    if (coefficient < 0n && value > limit) value = limit;
  }

  solution.set(unknown, value);
  return bounds.every(({ sum }) => valueAt(sum, solution) >= 0n);
}
