/** Arithmetic on the fractions of shares. Each result is a polynomial in normal form. */
import { and, equal } from "./builders.js";
import { rationalOf } from "./numerals.js";
import { BOOL, REAL } from "./sorts.js";
import { isOperation, operation, type Term } from "./terms.js";
import { boolean, rational } from "./values.js";

export const WHOLE: Term = rational(1n, 1n);
export const NOTHING: Term = rational(0n, 1n);

/** A term is a DAG, so a deeper or wider part of one is left as it is. */
const MOST_DEPTH = 6;
const MOST_MONOMIALS = 32;

interface Monomial {
  readonly numerator: bigint;
  readonly denominator: bigint;
  readonly factors: readonly Term[];
}

type Polynomial = readonly Monomial[];

export function sumOfFractions(fractions: readonly Term[]): Term {
  return termOf(collected(fractions.flatMap((fraction) => polynomialOf(fraction))));
}

export function productOfFractions(first: Term, second: Term): Term {
  return sumOfFractions([operation("*", [first, second], REAL)]);
}

export function differenceOfFractions(first: Term, second: Term): Term {
  return sumOfFractions([operation("-", [first, second], REAL)]);
}

/** The constant c with `part` = c · `whole`, if there is one. */
export function ratioOf(part: Term, whole: Term): Term | undefined {
  const [top, bottom] = [part, whole].map((fraction) => polynomialOf(fraction).at(0));
  if (top === undefined || bottom === undefined) return undefined;

  const ratio = rational(top.numerator * bottom.denominator, top.denominator * bottom.numerator);
  return productOfFractions(ratio, whole) === sumOfFractions([part]) ? ratio : undefined;
}

export function isSameFraction(first: Term, second: Term): Term {
  const gap = rationalOf(differenceOfFractions(first, second));
  return gap === undefined ? equal(first, second) : boolean(gap.numerator === 0n);
}

export function isLessFraction(low: Term, high: Term): Term {
  const gap = rationalOf(differenceOfFractions(high, low));
  return gap === undefined ? operation("<", [low, high], BOOL) : boolean(gap.numerator > 0n);
}

export function isAtMostFraction(low: Term, high: Term): Term {
  const gap = rationalOf(differenceOfFractions(high, low));
  return gap === undefined ? operation("<=", [low, high], BOOL) : boolean(gap.numerator >= 0n);
}

/** 0 < fraction ≤ 1. */
export function isInBounds(fraction: Term): Term {
  return and([isLessFraction(NOTHING, fraction), isAtMostFraction(fraction, WHOLE)]);
}

function constant(numerator: bigint, denominator = 1n): Polynomial {
  return numerator === 0n ? [] : [{ numerator, denominator, factors: [] }];
}

function polynomialOf(term: Term, depth = 0): Polynomial {
  const value = rationalOf(term);
  if (value !== undefined) return constant(value.numerator, value.denominator);

  const expanded = depth < MOST_DEPTH ? expansionOf(term, depth + 1) : undefined;
  return expanded ?? [{ numerator: 1n, denominator: 1n, factors: [term] }];
}

function expansionOf(term: Term, depth: number): Polynomial | undefined {
  const operands = (): Polynomial[] => term.operands.map((one) => polynomialOf(one, depth));
  if (isOperation(term, "+")) return collected(operands().flat());

  if (isOperation(term, "-")) {
    const all = operands();
    const first = all.length > 1 ? (all.shift() as Polynomial) : [];
    return collected([...first, ...product(constant(-1n), all.flat())]);
  }

  if (isOperation(term, "*")) {
    const all = operands();
    const size = all.reduce((total, { length }) => total * Math.max(length, 1), 1);
    return size > MOST_MONOMIALS ? undefined : all.reduce(product);
  }

  const divisor = isOperation(term, "/") ? rationalOf(term.operands[1]) : undefined;
  if (divisor === undefined || divisor.numerator === 0n) return undefined;
  return product(operands()[0], constant(divisor.denominator, divisor.numerator));
}

function product(first: Polynomial, second: Polynomial): Polynomial {
  const all = first.flatMap((one) => {
    return second.map((other) => ({
      numerator: one.numerator * other.numerator,
      denominator: one.denominator * other.denominator,
      factors: [...one.factors, ...other.factors].sort((low, high) => low.id - high.id),
    }));
  });
  return collected(all);
}

/** Adds up like monomials, and puts them in order. */
function collected(monomials: Polynomial): Polynomial {
  const totals: Monomial[] = [];

  for (const next of monomials.toSorted(compare)) {
    const last = totals.at(-1);
    if (last === undefined || compare(last, next) !== 0) {
      totals.push(next);
      continue;
    }
    totals[totals.length - 1] = {
      numerator: last.numerator * next.denominator + next.numerator * last.denominator,
      denominator: last.denominator * next.denominator,
      factors: last.factors,
    };
  }
  return totals.filter(({ numerator }) => numerator !== 0n);
}

function compare({ factors: ours }: Monomial, { factors: theirs }: Monomial): number {
  if (ours.length !== theirs.length) return ours.length - theirs.length;
  return ours.map(({ id }, at) => id - theirs[at].id).find((gap) => gap !== 0) ?? 0;
}

function termOf(polynomial: Polynomial): Term {
  const added = polynomial.filter(({ numerator }) => numerator > 0n);
  const taken = polynomial.filter(({ numerator }) => numerator < 0n);
  if (added.length === 0 || taken.length === 0) return sumOf(polynomial);
  return operation("-", [sumOf(added), sumOf(product(constant(-1n), taken))], REAL);
}

function sumOf(polynomial: Polynomial): Term {
  const summands = polynomial.map(({ numerator, denominator, factors }) => {
    const coefficient = rational(numerator, denominator);
    const all = coefficient === WHOLE && factors.length > 0 ? factors : [coefficient, ...factors];
    return all.length === 1 ? all[0] : operation("*", all, REAL);
  });
  return summands.length > 1 ? operation("+", summands, REAL) : (summands[0] ?? NOTHING);
}
