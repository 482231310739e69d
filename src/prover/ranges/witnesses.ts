/** Values for the unknowns of a wanted range, guessed from the atoms that would make it up. */
import { isPointsTo } from "../../logic/heap.js";
import { INT } from "../../logic/sorts.js";
import { isOperation, operation, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts, subterms } from "../../logic/traversal.js";
import type { Demand } from "../demands.js";
import type { Goal } from "../goal.js";
import type { Setting } from "../setting.js";
import { variablesOf } from "../variables.js";
import { coverOf } from "./gathering.js";
import { at, dependsOn, indexAt, lastIndices } from "./indices.js";
import { givenRanges, positionOf, type Range, rangeOf } from "./range.js";

/** The wanted atom with its one unknown guessed: the end, or the contents. The longest comes first. */
export async function instancesOf(demand: Demand, goal: Goal, setting: Setting): Promise<Term[]> {
  const { atom } = demand;
  const unknowns = [...variablesOf(atom)].filter((variable) => !demand.isKnown(variable));
  const [unknown] = unknowns;
  const target = unknowns.length === 1 ? rangeOf(atom, setting) : undefined;
  if (target === undefined || target.anchors.some((one) => dependsOn(one, unknown))) return [];

  const values = dependsOn(target.guard, unknown)
    ? ends(target, unknown, goal, setting)
    : await contents(target, unknown, goal, setting);

  const sizes = new Map<Term, number>();
  for (const instance of new Set(values.map((value) => at(atom, unknown, value)))) {
    const range = rangeOf(instance, setting);
    const shares = range && (await coverOf(range, goal, setting));
    if (shares !== undefined) sizes.set(instance, shares.length);
  }
  return [...sizes].sort((one, other) => other[1] - one[1]).map(([instance]) => instance);
}

/** Values with which the range ends where a given atom does. */
function ends(target: Range, unknown: Variable, goal: Goal, setting: Setting): Term[] {
  const [anchor] = target.anchors;
  const bound = conjuncts([target.guard]).find((one) => dependsOn(one, unknown));
  if (anchor?.sort !== INT || bound === undefined || !isOperation(bound, "<=")) return [];

  const ofRanges = givenRanges(goal, setting).flatMap(([, { anchors, guard, index }]) => {
    return anchors.slice(0, 1).flatMap((address) => {
      return lastIndices(guard, index, address).map((last) => at(address, index, last));
    });
  });
  const cells = [...goal.parts.values()].map(({ atom }) => atom).filter(isPointsTo);

  return [...cells.map(({ operands }) => operands[0]), ...ofRanges].flatMap((address) => {
    const last = indexAt(anchor, target.index, address);
    const slack = last && at(bound.operands[1], target.index, last);
    return (slack && indexAt(slack, unknown, bound.operands[0])) ?? [];
  });
}

/** The array of a given range, with the given cells stored into it. */
async function contents(
  target: Range,
  unknown: Variable,
  goal: Goal,
  setting: Setting,
): Promise<Term[]> {
  const cell = target.cases[0]?.atoms.find((one) => isPointsTo(one) && dependsOn(one, unknown));
  const [address, read] = cell?.operands ?? [];
  const isRead = read !== undefined && isOperation(read, "select") && read.operands[0] === unknown;
  const shares = isRead ? await coverOf(target, goal, setting) : undefined;
  if (shares === undefined) return [];

  const bodies = shares.flatMap((share) => ("source" in share ? share.source.term : []));
  const arrays = subterms(bodies)
    .filter((term) => isOperation(term, "select") && term.operands[0].sort === unknown.sort)
    .map(({ operands }) => operands[0]);

  const cells = [...goal.parts.values()].map(({ atom }) => atom).filter(isPointsTo);
  const stored = (array: Term, { operands: [location, value] }: Term): Term => {
    const index = positionOf(target, address, location)?.index;
    const isMember = shares.some((share) => "index" in share && share.index === index);
    if (index === undefined || !isMember || value.sort !== read.sort) return array;
    return operation(
      "store",
      [array, at(read.operands[1], target.index, index), value],
      array.sort,
    );
  };
  return [...new Set(arrays)].map((array) => cells.reduce(stored, array));
}
