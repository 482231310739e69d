/** Integer terms in a normal form: a sum of multiples of other terms, with the constant last. */
import { atMost, equal, scale } from "../../logic/builders.js";
import { greatestCommonDivisor } from "../../logic/numbers.js";
import { INT } from "../../logic/sorts.js";
import { operation, type Term } from "../../logic/terms.js";
import { boolean, integer, ONE, ZERO } from "../../logic/values.js";
import { affineOf } from "./affine.js";
import { byAge } from "./age.js";
import { constantOf, isConstant, type Linear, shifted } from "./linear.js";
import { subtract, tighten, unknownsOf } from "./linear.js";

/** left − right − margin. */
export function gapBetween(left: Term, right: Term, margin = 0n): Linear {
  return shifted(subtract(affineOf(left), affineOf(right)), -margin);
}

/** Precondition: the divisor divides every factor. */
export function integerSum(form: Linear, divisor = 1n): Term {
  const summands = ordered(unknownsOf(form)).map((atom) => {
    const factor = form.get(atom) as bigint;
    return scale(divisor === 1n ? factor : factor / divisor, atom);
  });

  const constant = form.get(ONE);
  if (constant !== undefined) summands.push(integer(constant / divisor));
  return summands.length > 1 ? operation("+", summands, INT) : (summands[0] ?? ZERO);
}

export function ordered(terms: readonly Term[]): readonly Term[] {
  return terms.length < 2 ? terms : terms.toSorted(byAge);
}

/** The same for forms that differ only in their constants. A sign of −1 gives that of the opposite. */
export function keyOfSum(form: Linear, sign = 1n): string {
  return ordered(unknownsOf(form))
    .map((atom) => `${sign * (form.get(atom) as bigint)}*${atom.id}`)
    .join();
}

/** The coefficients are made coprime. */
export function atLeastZero(form: Linear): Term {
  if (isConstant(form)) return boolean(constantOf(form) >= 0n);
  return atMost(ZERO, integerSum(tighten(form)));
}

/** In lowest terms, with a positive factor for the oldest atom. */
export function isZero(form: Linear): Term {
  let divisor = 0n;
  let leading: Term | undefined;

  form.forEach((factor, atom) => {
    if (divisor !== 1n) divisor = greatestCommonDivisor(divisor, factor);
    if (atom !== ONE && (leading === undefined || byAge(leading, atom) > 0)) leading = atom;
  });
  if (leading === undefined) return boolean(form.size === 0);

  const isNegative = (form.get(leading) as bigint) < 0n;
  return equal(ZERO, integerSum(form, isNegative ? -divisor : divisor));
}
