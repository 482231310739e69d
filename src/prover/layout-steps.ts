/** Which given call to unfold where a match has followed a layout up to some address, and failed there. */
import { isBlock } from "../logic/blocks.js";
import { and, atMost } from "../logic/builders.js";
import { callsItself } from "../logic/call-graph.js";
import { isPredicateCall, type PredicateCall } from "../logic/heap.js";
import { INT } from "../logic/sorts.js";
import type { Demand } from "./demands.js";
import { type Goal, numberedCalls } from "./goal.js";
import { startsOf } from "./predicates.js";
import type { Setting } from "./setting.js";

/** `demands` are the missing atoms. The first that some call is in the way of counts. */
export function callsInTheWay(demands: readonly Demand[], goal: Goal, setting: Setting): number[] {
  const pieces = demands.filter(({ atom }) => isBlock(atom) || isPredicateCall(atom));

  for (const demand of pieces) {
    const numbers = numberedCalls(goal)
      .filter(([number]) => demand.unused.includes(number))
      .filter(([, call]) => liesInBlock(call, demand, goal) || startsAlike(call, demand, setting))
      .map(([number]) => number);
    if (numbers.length > 0) return numbers;
  }
  return [];
}

/** Such as a block that may be empty, which is to become part of a longer one. */
function liesInBlock(call: PredicateCall, demand: Demand, { facts }: Goal): boolean {
  const { atom } = demand;
  if (!isBlock(atom) || !demand.isKnown(atom) || callsItself(call.symbol)) return false;

  const [start, end] = atom.operands;
  const ends = call.operands.filter(({ sort }) => sort === INT);
  const bounds = ends.flatMap((one) => [atMost(start, one), atMost(one, end)]);
  return start.sort === INT && ends.length > 0 && facts.plainlyImply(and(bounds));
}

/** The wanted segment has the root of this one, but other operands, so its first step is another. */
function startsAlike(call: PredicateCall, { atom }: Demand, setting: Setting): boolean {
  if (!isPredicateCall(atom) || atom.symbol !== call.symbol || !callsItself(call.symbol))
    return false;

  return startsOf(call, setting)[0] === startsOf(atom, setting)[0];
}
