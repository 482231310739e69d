/** Integer terms in a normal form: a sum of multiples of other terms, with the constant last. */
import {
  addScaled,
  type Linear,
  linearConstant,
  linearUnknown,
  scaled,
  tighten,
} from "../../heaps/arithmetic/linear.js";
import { scale, sum } from "../../logic/builders.js";
import { BOOL } from "../../logic/sorts.js";
import { isOperation, operation, type Term } from "../../logic/terms.js";
import { boolean, integer, integerOf, ZERO } from "../../logic/values.js";

export type Sum = Linear<Term>;

/** Precondition: the term is in normal form. */
export function sumOf(term: Term): Sum {
  const value = integerOf(term);
  if (value !== undefined) return linearConstant(value);
  if (isOperation(term, "+")) return total(term.operands.map(sumOf));

  const isMultiple = isOperation(term, "*") && term.operands.length === 2;
  const factor = isMultiple ? integerOf(term.operands[0]) : undefined;
  return factor === undefined ? linearUnknown(term) : scaled(factor, sumOf(term.operands[1]));
}

export function total(sums: readonly Sum[]): Sum {
  return sums.reduce((left, right) => addScaled(left, 1n, right));
}

/** left − right. */
export function gapBetween(left: Term, right: Term): Sum {
  return addScaled(sumOf(left), -1n, sumOf(right));
}

function sortedMultiples({ coefficients }: Sum): [Term, bigint][] {
  return [...coefficients].sort(([one], [other]) => one.id - other.id);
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
