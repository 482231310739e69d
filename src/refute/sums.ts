/** Integer terms in a normal form: a sum of multiples of other terms, with the constant last. */
import { scale, sum } from "../logic/builders.js";
import { BOOL } from "../logic/sorts.js";
import { operation, type Term } from "../logic/terms.js";
import { boolean, integer, ONE, ZERO } from "../logic/values.js";
import { affineOf } from "../pure/arithmetic/affine.js";
import {
  constantOf,
  isConstant,
  type Linear,
  scaled,
  shifted,
  subtract,
  tighten,
} from "../pure/arithmetic/linear.js";
import { byAge } from "../pure/arithmetic/age.js";

/** left − right − margin. */
export function gapBetween(left: Term, right: Term, margin = 0n): Linear {
  return shifted(subtract(affineOf(left), affineOf(right)), -margin);
}

function sortedMultiples(form: Linear): [Term, bigint][] {
  return [...form].filter(([atom]) => atom !== ONE).sort(([one], [other]) => byAge(one, other));
}

export function termOf(form: Linear): Term {
  const multiples = sortedMultiples(form).map(([term, factor]) => scale(factor, term));
  const constant = integer(constantOf(form));
  return multiples.length === 0 ? constant : sum([...multiples, constant]);
}

/** The same for forms that differ only in their constants. A sign of −1 gives that of the opposite. */
export function keyOfSum(form: Linear, sign = 1n): string {
  return sortedMultiples(form)
    .map(([term, factor]) => `${sign * factor}*${term.id}`)
    .join();
}

/** The coefficients are made coprime. */
export function atLeastZero(form: Linear): Term {
  if (isConstant(form)) return boolean(constantOf(form) >= 0n);
  return operation("<=", [ZERO, termOf(tighten(form))], BOOL);
}

export function isZero(form: Linear): Term {
  const leading = sortedMultiples(form).at(0)?.[1];
  if (leading === undefined) return boolean(constantOf(form) === 0n);
  return operation("=", [ZERO, termOf(leading < 0n ? scaled(-1n, form) : form)], BOOL);
}
