/** How often one element is in a bag or set, by the pointwise definitions. A set counts 0 or 1. */
import { and, atMost, difference, equal, ite, lessThan, sum } from "../../logic/builders.js";
import type { Term } from "../../logic/terms.js";
import { ONE, ZERO } from "../../logic/values.js";

export function larger(one: Term, other: Term): Term {
  return ite(atMost(one, other), other, one);
}

function smaller(one: Term, other: Term): Term {
  return ite(atMost(one, other), one, other);
}

/**
 * An operand that is a collection is given as its count, and any other as itself.
 * `undefined` for an operator that has no pointwise definition.
 */
export function countIn(
  operator: string,
  operands: readonly Term[],
  element: Term,
): Term | undefined {
  const [first, second, third] = operands;

  switch (operator) {
    case "bag.empty":
    case "set.empty":
      return ZERO;
    case "set.singleton":
      return ite(equal(element, first), ONE, ZERO);
    case "bag":
      return ite(and([equal(element, first), lessThan(ZERO, second)]), second, ZERO);
    case "bag.union_disjoint":
      return sum(operands);
    case "bag.union_max":
    case "set.union":
      return operands.reduce(larger);
    case "bag.inter_min":
    case "set.inter":
      return operands.reduce(smaller);
    case "bag.difference_subtract":
    case "set.minus":
      return larger(ZERO, difference(first, second));
    case "bag.difference_remove":
      return ite(lessThan(ZERO, second), ZERO, first);
    case "bag.setof":
      return smaller(first, ONE);
    case "ite":
      return ite(first, second, third);
    default:
      return undefined;
  }
}
