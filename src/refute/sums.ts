/** Integer terms in a normal form: a sum of multiples of other terms, with the constant last. */
import { linearOf } from "../pure/arithmetic/affine.js";
import { byAge } from "../pure/arithmetic/age.js";
import { addScaled, type Linear, scaled, tighten } from "../pure/arithmetic/linear.js";
import { scale, sum } from "../logic/builders.js";
import { BOOL } from "../logic/sorts.js";
import { operation, type Term } from "../logic/terms.js";
import { boolean, integer, ZERO } from "../logic/values.js";

type Sum = Linear<Term>;

/** left − right. */
export function gapBetween(left: Term, right: Term): Sum {
  return addScaled(linearOf(left), -1n, linearOf(right));
}

function sortedMultiples({ coefficients }: Sum): [Term, bigint][] {
  return [...coefficients].sort(([one], [other]) => byAge(one, other));
}

export function termOf(linear: Sum): Term {
  if (linear.coefficients.size === 0) return integer(linear.constant);

  const multiples = sortedMultiples(linear).map(([term, factor]) => scale(factor, term));
  return sum([...multiples, integer(linear.constant)]);
}

/** The same for sums that differ only in their constants. */
export function keyOfSum(linear: Sum): string {
  return sortedMultiples(linear)
    .map(([term, factor]) => `${factor}*${term.id}`)
    .join();
}

export function atLeastZero(linear: Sum): Term {
  if (linear.coefficients.size === 0) return boolean(linear.constant >= 0n);
  return operation("<=", [ZERO, termOf(tighten(linear))], BOOL);
}

export function isZero(linear: Sum): Term {
  if (linear.coefficients.size === 0) return boolean(linear.constant === 0n);

  const [[, leading]] = sortedMultiples(linear);
  return operation("=", [ZERO, termOf(scaled(leading < 0n ? -1n : 1n, linear))], BOOL);
}
