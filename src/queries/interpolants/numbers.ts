/** Model-based elimination of numbers: Cooper's method for integers, Loos and Weispfenning's for reals. */
import type { Budget } from "../../logic/budget.js";
import { equal } from "../../logic/builders.js";
import { greatestCommonDivisor } from "../../logic/numbers.js";
import { INT, REAL } from "../../logic/sorts.js";
import { operation, type Term } from "../../logic/terms.js";
import { boolean, integer, ONE } from "../../logic/values.js";
import { Effort } from "../../pure/arithmetic/effort.js";
import {
  absolute,
  addScaled,
  atomic,
  cancel,
  coefficientOf,
  constantOf,
  inLowestTerms,
  isConstant,
  type Linear,
  scaled,
  shifted,
  subtract,
  without,
} from "../../pure/arithmetic/linear.js";
import { type Conjunction, project } from "../../pure/arithmetic/projection.js";
import {
  bound,
  boundsOf,
  type Constraint,
  leastCommonMultiple,
  literalOf,
  termOf,
  valuesOfSums,
} from "./constraints.js";
import type { Valuation } from "./valuation.js";

type Multiple = Conjunction<Term>["multiples"][number];

/** Each residue is a cube of its own, so a larger divisor gets a `div` instead. */
const MOST_RESIDUES = 2n;

/**
 * Literals that hold in the model, and imply that the constraints have a solution for the variables.
 * Precondition: no constraint is a disequation, and the variables occur only as summands.
 */
export async function eliminateNumbers(
  constraints: readonly Constraint[],
  variables: readonly Term[],
  valuation: Valuation,
  budget: Budget,
): Promise<Term[]> {
  const bounds = constraints.filter(({ sort }) => sort === INT).flatMap(boundsOf);
  let integers: Conjunction<Term> = { sums: bounds.map(({ sum }) => sum), multiples: [] };
  let reals = constraints.filter(({ sort }) => sort === REAL);

  for (const [position, variable] of variables.entries()) {
    budget.check();
    const later = variables.slice(position + 1);
    if (variable.sort === REAL) reals = await eliminateReal(reals, variable, valuation);
    else integers = await eliminateInteger(integers, variable, later, valuation, budget);
  }

  const rest = [...integers.sums.map((sum) => bound(sum, false, INT)), ...reals];
  return [...rest.map(literalOf), ...integers.multiples.map(divisibility)];
}

async function eliminateInteger(
  conjunction: Conjunction<Term>,
  variable: Term,
  later: readonly Term[],
  valuation: Valuation,
  budget: Budget,
): Promise<Conjunction<Term>> {
  const [own, others] = partition(conjunction.sums, (sum) => sum.has(variable));
  const [divided, undivided] = partition(conjunction.multiples, (one) =>
    one.dividend.has(variable),
  );
  const period = divided.map(({ divisor }) => divisor).reduce(leastCommonMultiple, 1n);

  const sums = await withWitness(own, variable, period, later, valuation);
  const rest = project({ sums, multiples: divided }, [variable], new Effort(Infinity, budget));
  return {
    sums: [...others, ...rest.sums.filter((sum) => !isConstant(sum))],
    multiples: [...undivided, ...rest.multiples],
  };
}

/** Adds an equation for the variable, unless the bounds have one or their shadow is small and exact. */
async function withWitness(
  sums: readonly Linear[],
  variable: Term,
  period: bigint,
  later: readonly Term[],
  valuation: Valuation,
): Promise<readonly Linear[]> {
  const [lowers, uppers] = partition(sums, (sum) => coefficientOf(sum, variable) > 0n);
  const isEquation = (lower: Linear): boolean =>
    uppers.some((upper) => subtract(lower, scaled(-1n, upper)).size === 0);
  if (lowers.some(isEquation)) return sums;

  const areUnits = (side: Linear[]): boolean =>
    side.every((sum) => absolute(coefficientOf(sum, variable)) === 1n);
  const isSmall = lowers.length * uppers.length <= sums.length + 2;
  if (period === 1n && isSmall && [lowers, uppers].some(areUnits)) return sums;

  if (lowers.length === 0 || uppers.length === 0) {
    const [value] = await valuesOfSums([atomic(variable)], valuation);
    return bothWays(shifted(atomic<Term>(variable), -(value % period)));
  }

  // Whole periods can be taken off the distance to the nearest bound.
  const side = areUnits(uppers) && !areUnits(lowers) ? uppers : lowers;
  const { position, value } = await nearest(side, variable, valuation);
  const tightest = side[position];
  const factor = coefficientOf(tightest, variable);
  const step = period * absolute(factor);
  if (period > 1n || step <= MOST_RESIDUES || later.some((other) => tightest.has(other))) {
    return [...bothWays(shifted(tightest, -(value % step))), ...sums];
  }

  // 0 ≤ ax + t holds from x = −(t div a) on.
  const rest = termOf(without(tightest, variable), INT);
  const quotient = atomic<Term>(operation("div", [rest, integer(step)], INT));
  return [...bothWays(addScaled(quotient, factor / step, atomic<Term>(variable))), ...sums];
}

async function eliminateReal(
  constraints: readonly Constraint[],
  variable: Term,
  valuation: Valuation,
): Promise<Constraint[]> {
  const [own, others] = partition(constraints, ({ sum }) => sum.has(variable));
  const equation = own.find(({ relation }) => relation === "=");
  const resolve = (one: Constraint, pivot: Constraint, relation = one.relation): Constraint => {
    return { relation, sum: inLowestTerms(cancel<Term>(variable, one.sum, pivot.sum)), sort: REAL };
  };
  if (equation !== undefined) return [...others, ...own.map((one) => resolve(one, equation))];

  const [lowers, uppers] = partition(own, ({ sum }) => coefficientOf(sum, variable) > 0n);
  const shadowOf = (lower: Constraint): Constraint[] =>
    uppers.map((upper) => resolve(upper, lower, lower.relation === "<" ? "<" : upper.relation));
  if (lowers.length * uppers.length <= own.length + 2)
    return [...others, ...lowers.flatMap(shadowOf)];

  // Among bounds that are equally near, a strict one is the tightest.
  const ordered = partition(lowers, ({ relation }) => relation === "<").flat();
  const sums = ordered.map(({ sum }) => sum);
  const tightest = ordered[(await nearest(sums, variable, valuation)).position];
  const below = lowers
    .filter((lower) => lower !== tightest)
    .map((lower) => resolve(lower, tightest, tightest.relation === "<" ? "<=" : lower.relation));
  return [...others, ...below, ...shadowOf(tightest)];
}

/** The first of the bounds that leave the variable the least room in the model, and its value. */
export async function nearest(
  sums: readonly Linear[],
  variable: Term,
  valuation: Valuation,
): Promise<{ position: number; value: bigint }> {
  const values = await valuesOfSums(sums, valuation);
  const sizes = sums.map((sum) => absolute(coefficientOf(sum, variable)));

  let position = 0;
  values.forEach((value, other) => {
    if (value * sizes[position] < values[position] * sizes[other]) position = other;
  });
  return { position, value: values[position] };
}

function bothWays(sum: Linear): Linear[] {
  return [sum, scaled(-1n, sum)];
}

/** As `(= (mod t k) r)`, with the least factors. */
export function divisibility({ divisor, dividend }: Multiple): Term {
  const residues = [...dividend].filter(([, factor]) => factor % divisor !== 0n);
  const common = residues.map(([, factor]) => factor).reduce(greatestCommonDivisor, divisor);

  const size = divisor / common;
  const sum = new Map(residues.map(([atom, factor]) => [atom, (factor % divisor) / common]));
  if (isConstant(sum)) return boolean(constantOf(sum) === 0n);

  const isNegative = [...without<Term>(sum, ONE).values()].every((factor) => factor < 0n);
  const upright = scaled(isNegative ? -1n : 1n, sum);
  const remainder = (size - constantOf(upright)) % size;
  const subject = termOf(without<Term>(upright, ONE), INT);
  return equal(operation("mod", [subject, integer(size)], INT), integer(remainder));
}

export function partition<Item>(items: readonly Item[], test: (item: Item) => boolean): Item[][] {
  return [items.filter(test), items.filter((item) => !test(item))];
}
