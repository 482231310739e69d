/** Integer terms in a normal form: a sum of multiples of other terms, with the constant last. */
import { scale, sum } from "../logic/builders.js";
import { greatestCommonDivisor } from "../logic/numbers.js";
import { BOOL } from "../logic/sorts.js";
import { operation, type Term } from "../logic/terms.js";
import { boolean, integer, ONE, ZERO } from "../logic/values.js";
import { type Affine, affineOf, atomic, combine } from "../pure/arithmetic/affine.js";
import { byAge } from "../pure/arithmetic/age.js";
import { floorDivide } from "../pure/arithmetic/linear.js";

/** left − right − margin. */
export function gapBetween(left: Term, right: Term, margin = 0n): Affine {
  return combine([
    [1n, affineOf(left)],
    [-1n, affineOf(right)],
    [-margin, atomic(ONE)],
  ]);
}

export function constantOf(form: Affine): bigint {
  return form.get(ONE) ?? 0n;
}

function sortedMultiples(form: Affine): [Term, bigint][] {
  return [...form].filter(([atom]) => atom !== ONE).sort(([one], [other]) => byAge(one, other));
}

export function termOf(form: Affine): Term {
  const multiples = sortedMultiples(form).map(([term, factor]) => scale(factor, term));
  const constant = integer(constantOf(form));
  return multiples.length === 0 ? constant : sum([...multiples, constant]);
}

/** The same for forms that differ only in their constants. A sign of −1 gives that of the opposite. */
export function keyOfSum(form: Affine, sign = 1n): string {
  return sortedMultiples(form)
    .map(([term, factor]) => `${sign * factor}*${term.id}`)
    .join();
}

/** The coefficients are made coprime. */
export function atLeastZero(form: Affine): Term {
  let divisor = 0n;
  for (const [atom, factor] of form) {
    if (atom !== ONE) divisor = greatestCommonDivisor(divisor, factor);
  }
  if (divisor === 0n) return boolean(constantOf(form) >= 0n);

  const tight = new Map([...form].map(([atom, factor]) => [atom, floorDivide(factor, divisor)]));
  return operation("<=", [ZERO, termOf(tight)], BOOL);
}

export function isZero(form: Affine): Term {
  const leading = sortedMultiples(form).at(0)?.[1];
  if (leading === undefined) return boolean(constantOf(form) === 0n);
  return operation("=", [ZERO, termOf(leading < 0n ? combine([[-1n, form]]) : form)], BOOL);
}
