/** Sums of integers, bags and sets in normal form, and comparisons of an integer sum with zero. */
import { atMost } from "../logic/builders.js";
import { INT, isBagSort, isCollectionSort, type Sort } from "../logic/sorts.js";
import { isOperation, operation, type Term } from "../logic/terms.js";
import { ZERO } from "../logic/values.js";
import { affineOf } from "../pure/arithmetic/affine.js";
import { atomic, combine, type Linear, shifted } from "../pure/arithmetic/linear.js";
import { integerSum, ordered } from "../pure/arithmetic/sums.js";

/** A longer sum of bags is left as it is: it may be a DAG. */
const MOST_SUMMANDS = 200;

export function isAdditive(sort: Sort): boolean {
  return sort === INT || isCollectionSort(sort);
}

export function sumOperators(sort: Sort): readonly [plus: string, zero: string] {
  return isBagSort(sort) ? ["bag.union_disjoint", "bag.empty"] : ["set.union", "set.empty"];
}

export function isDifference(term: Term): boolean {
  return isOperation(term, "set.minus") || isOperation(term, "bag.difference_subtract");
}

/** A term of an additive sort as a sum. Precondition: its operands are in normal form. */
export function sumOf(term: Term): Linear {
  if (term.sort === INT) return affineOf(term);

  const [plus, zero] = sumOperators(term.sort);
  const summands = (part: Term): readonly Term[] =>
    isOperation(part, plus) ? part.operands : [part];
  const parts = summands(term)
    .flatMap(summands)
    .filter((part) => !isOperation(part, zero));
  return combine(parts.map((part) => [1n, atomic(part)]));
}

/** Bags and sets have no negative multiples. */
export function termOfSum(form: Linear, sort: Sort): Term | undefined {
  if (sort === INT) return integerSum(form);

  const counts = [...form.values()];
  const total = counts.reduce((first, second) => first + second, 0n);
  if (counts.some((count) => count < 0n) || total > MOST_SUMMANDS) return undefined;

  const [plus, zero] = sumOperators(sort);
  const parts = ordered([...form.keys()]).flatMap((part) => {
    return Array<Term>(isBagSort(sort) ? Number(form.get(part)) : 1).fill(part);
  });
  return parts.length === 1 ? parts[0] : operation(parts.length > 0 ? plus : zero, parts, sort);
}

export function nonNegative(form: Linear, isStrict: boolean): Term {
  return atMost(ZERO, integerSum(isStrict ? shifted(form, -1n) : form));
}
