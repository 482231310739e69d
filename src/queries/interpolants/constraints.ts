/** Literals of linear arithmetic, over the integers or the reals, as sums with integer factors. */
import { equal, not, scale, sum as sumOf } from "../../logic/builders.js";
import { greatestCommonDivisor } from "../../logic/numbers.js";
import { BOOL, INT, REAL, type Sort } from "../../logic/sorts.js";
import { isOperation, operation, type Rational, type Term } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { boolean, ONE, rational } from "../../logic/values.js";
import { affineOf } from "../../pure/arithmetic/affine.js";
import { byAge } from "../../pure/arithmetic/age.js";
import {
  absolute,
  atomic,
  combine,
  constantOf,
  constantSum,
  inLowestTerms,
  isConstant,
  type Linear,
  scaled,
  shifted,
  subtract,
  tighten,
  unknownsOf,
} from "../../pure/arithmetic/linear.js";
import type { Valuation } from "./valuation.js";

/** 0 = sum, 0 ≠ sum, 0 ≤ sum or 0 < sum. Over the integers it is never the last. */
export interface Constraint {
  readonly relation: "=" | "distinct" | "<=" | "<";
  readonly sum: Linear;
  readonly sort: Sort;
}

/** A sum over a positive denominator. */
interface Quotient {
  readonly sum: Linear;
  readonly denominator: bigint;
}

export function constraintOf(literal: Term): Constraint | undefined {
  const isDenied = isOperation(literal, "not");
  const atom = isDenied ? literal.operands[0] : literal;
  if (atom.kind !== "operation" || !["=", "<=", "<"].includes(atom.operator)) return undefined;

  const [low, high] = atom.operands;
  const { sort } = low;
  if (sort !== INT && sort !== REAL) return undefined;

  const sum =
    sort === INT
      ? subtract(affineOf(high), affineOf(low))
      : quotientOf(operation("-", [high, low], REAL)).sum;
  if (atom.operator === "=") return { relation: isDenied ? "distinct" : "=", sum, sort };
  return bound(isDenied ? scaled(-1n, sum) : sum, isDenied !== (atom.operator === "<"), sort);
}

/** 0 ≤ sum or 0 < sum, in lowest terms. */
export function bound(sum: Linear, isStrict: boolean, sort: Sort): Constraint {
  if (sort === INT)
    return { relation: "<=", sum: tighten(shifted(sum, isStrict ? -1n : 0n)), sort };
  return { relation: isStrict ? "<" : "<=", sum: inLowestTerms(sum), sort };
}

/** An equation is two bounds, and a disequation none. */
export function boundsOf(constraint: Constraint): Constraint[] {
  const { relation, sum, sort } = constraint;
  if (relation === "=") return [bound(sum, false, sort), bound(scaled(-1n, sum), false, sort)];
  return relation === "distinct" ? [] : [constraint];
}

/** A disequation becomes the strict bound that holds in the model. */
export async function oriented(constraint: Constraint, valuation: Valuation): Promise<Constraint> {
  const { relation, sum, sort } = constraint;
  if (relation !== "distinct") return constraint;

  const [value] = await valuesOfSums([sum], valuation);
  return bound(value > 0n ? sum : scaled(-1n, sum), true, sort);
}

/** Their values, all multiplied by one positive number, which is 1 over the integers. */
export async function valuesOfSums(
  sums: readonly Linear[],
  valuation: Valuation,
): Promise<bigint[]> {
  const atoms = [...new Set([ONE, ...sums.flatMap((sum) => unknownsOf(sum))])];
  const values = [ONE, ...(await valuation.values(atoms.slice(1)))].map(quotientOf);
  const common = values.map(({ denominator }) => denominator).reduce(leastCommonMultiple);

  const numerators = new Map(
    values.map(({ sum, denominator }, at) => [atoms[at], constantOf(sum) * (common / denominator)]),
  );
  return sums.map((sum) =>
    [...sum].reduce((total, [atom, factor]) => total + factor * numerators.get(atom)!, 0n),
  );
}

export function leastCommonMultiple(first: bigint, second: bigint): bigint {
  return absolute(first * second) / greatestCommonDivisor(first, second);
}

/** With no negative factor on either side. */
export function literalOf(constraint: Constraint): Term {
  const { relation, sum, sort } = constraint;
  if (relation === "distinct") return not(literalOf({ ...constraint, relation: "=" }));

  if (isConstant(sum)) {
    const value = constantOf(sum);
    return boolean(value === 0n ? relation !== "<" : value > 0n && relation !== "=");
  }
  if (relation === "=") {
    const [oldest] = unknownsOf(sum).sort(byAge);
    const upright = inLowestTerms(scaled(sum.get(oldest)! > 0n ? 1n : -1n, sum));
    return equal(sideOf(upright, 1n, sort), sideOf(upright, -1n, sort));
  }

  const isStrict = sort === INT && constantOf(sum) === -1n;
  const rest = isStrict ? shifted(sum, 1n) : sum;
  return operation(
    isStrict ? "<" : relation,
    [sideOf(rest, -1n, sort), sideOf(rest, 1n, sort)],
    BOOL,
  );
}

/** The summands of one sign, without it. */
function sideOf(sum: Linear, sign: bigint, sort: Sort): Term {
  const parts = [...sum].filter(([, factor]) => factor * sign > 0n);
  return termOf(scaled(sign, new Map(parts)), sort);
}

export function termOf(sum: Linear, sort: Sort): Term {
  const atoms = [...unknownsOf(sum).sort(byAge), ...(sum.has(ONE) ? [ONE] : [])];
  if (sort === INT) return sumOf(atoms.map((atom) => scale(sum.get(atom)!, atom)));

  const summands = atoms.map((atom) => {
    const factor = rational(sum.get(atom)!, 1n);
    if (atom === ONE) return factor;
    return sum.get(atom) === 1n ? atom : operation("*", [factor, atom], REAL);
  });
  return summands.length > 1 ? operation("+", summands, REAL) : (summands[0] ?? rational(0n, 1n));
}

export function isRealArithmetic(term: Term): boolean {
  if (term.kind !== "operation" || term.sort !== REAL) return false;
  return ["+", "-", "*", "/"].includes(term.operator);
}

function quotientOf(root: Term): Quotient {
  return foldTerm<Quotient>(root, applyArithmetic, undefined, (term) => {
    if (isRealArithmetic(term)) return undefined;

    const number = isOperation(term, "to_real") ? term.operands[0] : term;
    if (number.kind !== "literal") return { sum: atomic(term), denominator: 1n };
    if (number.sort === INT) return { sum: affineOf(number), denominator: 1n };

    const { numerator, denominator } = number.value as Rational;
    return { sum: constantSum(numerator), denominator };
  });
}

function applyArithmetic(term: Term, operands: Quotient[]): Quotient {
  const opaque = { sum: atomic(term), denominator: 1n };
  const denominator = operands.reduce((product, one) => product * one.denominator, 1n);

  if (isOperation(term, "/")) {
    const [dividend, divisor] = operands;
    const value = constantOf(divisor.sum);
    if (!isConstant(divisor.sum) || value === 0n) return opaque;

    const sum = scaled(value < 0n ? -divisor.denominator : divisor.denominator, dividend.sum);
    return { sum, denominator: dividend.denominator * absolute(value) };
  }

  if (isOperation(term, "*")) {
    const varying = operands.filter(({ sum }) => !isConstant(sum));
    if (varying.length > 1) return opaque;

    const constants = operands.filter((one) => one !== varying[0]);
    const factor = constants.reduce((product, { sum }) => product * constantOf(sum), 1n);
    return { sum: scaled(factor, varying[0]?.sum ?? atomic(ONE)), denominator };
  }

  const multiples = operands.map((one, index): [bigint, Linear] => {
    const isSubtracted = isOperation(term, "-") && (index > 0 || operands.length === 1);
    return [(isSubtracted ? -denominator : denominator) / one.denominator, one.sum];
  });
  return { sum: combine(multiples), denominator };
}
