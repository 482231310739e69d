/**
 * What some points have in common, as formulas over the integer terms that they give values to:
 * equations, congruences, and bounds on each term and on each difference. A bound is rounded up to
 * a threshold, or dropped if there is none, so the facts can weaken only finitely often.
 */
import { atMost, equal, lessThan, scale, sum } from "../../logic/builders.js";
import { INT } from "../../logic/sorts.js";
import { operation, type Term } from "../../logic/terms.js";
import { integer } from "../../logic/values.js";
import {
  type Congruence,
  dotProduct,
  isEquation,
  latticeOf,
  minusMultiple,
  unitVector,
  type Vector,
} from "./lattice.js";

export interface Measures {
  readonly terms: readonly Term[];
  /** Ascending. */
  readonly thresholds: readonly bigint[];
  readonly hasCongruences: boolean;
}

/** The more telling facts come first. Precondition: there is a point. */
export function arithmeticFacts(points: readonly Vector[], measures: Measures): Term[] {
  const { terms, thresholds, hasCongruences } = measures;
  const lattice = latticeOf(points).filter((form) => hasCongruences || isEquation(form));

  const varies = (form: Vector): boolean => {
    return points.some((point) => dotProduct(form, point) !== dotProduct(form, points[0]));
  };
  const units = terms.map((_, position) => unitVector(position, terms.length)).filter(varies);
  const differences = units.flatMap((first) => {
    return units.map((second) => minusMultiple(first, 1n, second)).filter(varies);
  });
  const negatedUnits = units.map((unit) => unit.map((entry) => -entry));

  const bounds = [...negatedUnits, ...units, ...differences].flatMap((form) => {
    const values = points.map((point) => dotProduct(form, point));
    const bound = thresholds.find((threshold) => values.every((value) => value <= threshold));
    return bound === undefined ? [] : boundToTerm(form, bound, terms);
  });
  return [...lattice.map((congruence) => congruenceToTerm(congruence, terms)), ...bounds];
}

/** form · terms ≤ bound. */
export function boundToTerm(form: Vector, bound: bigint, terms: readonly Term[]): Term {
  const isStrict = bound === -1n && form.includes(1n) && form.includes(-1n);
  return isStrict ? lessThan(...sidesOf(form, 0n, terms)) : atMost(...sidesOf(form, bound, terms));
}

export function congruenceToTerm(congruence: Congruence, terms: readonly Term[]): Term {
  const { coefficients, remainder, modulus } = congruence;
  if (isEquation(congruence)) return equal(...sidesOf(coefficients, remainder, terms));

  const total = sum(coefficients.map((factor, index) => scale(factor, terms[index])));
  return equal(operation("mod", [total, integer(modulus)], INT), integer(remainder));
}

/** The sides of a comparison of form · terms with a constant, as a person would write them. */
function sidesOf(form: Vector, constant: bigint, terms: readonly Term[]): [Term, Term] {
  const multiples = (sign: bigint): Term[] => {
    return form.flatMap((factor, index) => {
      return sign * factor > 0n ? scale(sign * factor, terms[index]) : [];
    });
  };

  const [left, right] = [multiples(1n), multiples(-1n)];
  if (constant < 0n && right.length > 0) left.push(integer(-constant));
  else right.push(integer(constant));
  return [sum(left), sum(right)];
}
