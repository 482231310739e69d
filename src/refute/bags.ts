/** The bags of a finite unfolding are mostly sums of singletons, and facts about those are arithmetic. */
import { and, equal } from "../logic/builders.js";
import { BOOL, INT, type Sort } from "../logic/sorts.js";
import { isOperation, operation, type Term } from "../logic/terms.js";
import { FALSE, integerOf } from "../logic/values.js";
import { atLeastZero, gapBetween, isZero } from "../pure/arithmetic/sums.js";

function summandsOf(bag: Term): readonly Term[] {
  if (isOperation(bag, "bag.empty")) return [];
  return isOperation(bag, "bag.union_disjoint") ? bag.operands : [bag];
}

function isSingleton(bag: Term): boolean {
  return isOperation(bag, "bag") && integerOf(bag.operands[1]) === 1n;
}

export function bagSum(bags: readonly Term[], sort: Sort): Term {
  const summands = bags.flatMap(summandsOf);
  if (summands.length === 0) return operation("bag.empty", [], sort);
  return summands.length === 1 ? summands[0] : operation("bag.union_disjoint", summands, sort);
}

/** The summands of each side that the other lacks. */
function cancelled(left: Term, right: Term): [Term[], Term[]] {
  const rest = [...summandsOf(right)];
  const own = summandsOf(left).filter((summand) => {
    const position = rest.indexOf(summand);
    if (position >= 0) rest.splice(position, 1);
    return position < 0;
  });
  return [own, rest];
}

/** Whether the first sum has more members than the second can have. */
function outnumbers(first: readonly Term[], second: readonly Term[]): boolean {
  return second.every(isSingleton) && first.filter(isSingleton).length > second.length;
}

export function bagEquation(left: Term, right: Term): Term {
  const [first, second] = cancelled(left, right);
  if (outnumbers(first, second) || outnumbers(second, first)) return FALSE;

  const [one, other] = [bagSum(first, left.sort), bagSum(second, left.sort)];
  if (!isSingleton(one) || !isSingleton(other)) return equal(one, other);

  const [member, otherMember] = [one.operands[0], other.operands[0]];
  return member.sort === INT ? isZero(gapBetween(member, otherMember)) : equal(member, otherMember);
}

export function bagDifference(left: Term, right: Term): Term {
  const [kept, removed] = cancelled(left, right);
  const rest = bagSum(kept, left.sort);
  if (kept.length === 0 || removed.length === 0) return rest;
  return operation("bag.difference_subtract", [rest, bagSum(removed, left.sort)], left.sort);
}

/** `bag.<` and `bag.<=` hold of two sums if they hold of each pair of summands. */
export function bagOrder(operator: string, lower: Term, upper: Term): Term {
  const margin = operator === "bag.<" ? 1n : 0n;
  const compare = (low: Term, high: Term): Term => {
    if (!isSingleton(low) || !isSingleton(high)) return operation(operator, [low, high], BOOL);
    return atLeastZero(gapBetween(high.operands[0], low.operands[0], margin));
  };
  return and(
    summandsOf(lower).flatMap((low) => summandsOf(upper).map((high) => compare(low, high))),
  );
}
