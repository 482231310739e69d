/** Says some members of a range in the words of the atom that they come from: as blocks, or as calls. */
import {
  block,
  isAtMost,
  isBelow,
  isBlock,
  isLinearSort,
  iteration,
  openIteration,
} from "../../logic/blocks.js";
import { and, implies, not, or } from "../../logic/builders.js";
import { INT } from "../../logic/sorts.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { coefficientOf } from "../../pure/arithmetic/linear.js";
import type { Facts } from "../facts.js";
import { normalise } from "../normal-form.js";
import { callOf } from "../predicates.js";
import { operandsOfSlice } from "./arrays.js";
import { advanced, dependsOn, indexAt, linearOf, numeral } from "./indices.js";
import { type Range, shapeOfCall } from "./range.js";

/** From one index up to but not including another. */
type Interval = readonly [Term, Term];

/** `undefined` unless the facts put the indices that satisfy the guard into a row of intervals. */
export function slicesOfRange(range: Range, guard: Term, facts: Facts): Term[] | undefined {
  const intervals = intervalsOf(normalise(guard), range.index, facts);
  return intervals?.map((interval) => normalise(slice(range, interval, facts)));
}

function within([start, end]: Interval, index: Term): Term {
  return and([isAtMost(start, index), isBelow(index, end)]);
}

function intervalsOf(guard: Term, index: Term, facts: Facts): Interval[] | undefined {
  const cuts = isLinearSort(index.sort) ? inOrder(cutsOf(guard, index), facts) : undefined;
  if (cuts === undefined) return undefined;

  const intervals: Interval[] = [];
  for (const [position, end] of cuts.slice(1).entries()) {
    const isInside = within([cuts[position], end], index);
    if (facts.plainlyImply(not(isInside)) || !facts.plainlyImply(implies(isInside, guard)))
      continue;

    const last = intervals.at(-1);
    const continues = last !== undefined && facts.plainlyImply(isAtMost(cuts[position], last[1]));
    intervals.push([continues ? (intervals.pop() as Interval)[0] : cuts[position], end]);
  }

  const union = or(intervals.map((interval) => within(interval, index)));
  return facts.plainlyImply(implies(guard, union)) ? intervals : undefined;
}

/** The indices at which a comparison in the guard changes its truth value. */
function cutsOf(guard: Term, index: Term): Term[] {
  const cuts = subterms([guard]).flatMap((comparison) => {
    const isEquation = isOperation(comparison, "=");
    const [low, high] = comparison.operands;
    const isOrder = ["<=", "bvule", "bvult"].some((operator) => isOperation(comparison, operator));
    if (!(isEquation || isOrder) || low.sort !== index.sort) return [];

    const [varying, fixed] = dependsOn(high, index) ? [high, low] : [low, high];
    const cut = indexAt(varying, index, fixed);
    if (cut === undefined || dependsOn(cut, index)) return [];

    if (isEquation) return [cut, advanced(cut, 1n)];

    const isRising = coefficientOf(linearOf(advanced(high, -1n, low)), index) > 0n;
    const change = isRising !== isOperation(comparison, "bvult") ? cut : advanced(cut, 1n);
    // A comparison of words also changes where its side wraps.
    const wrap = index.sort === INT ? undefined : indexAt(varying, index, numeral(0n, index.sort));
    return wrap === undefined ? change : [change, wrap];
  });
  return [...new Set(cuts.map(normalise))];
}

function inOrder(terms: readonly Term[], facts: Facts): Term[] | undefined {
  const row: Term[] = [];
  for (const rest = new Set(terms); rest.size > 0;) {
    const least = [...rest].find((one) => {
      return [...rest].every((other) => facts.plainlyImply(isAtMost(one, other)));
    });
    if (least === undefined) return undefined;

    row.push(least);
    rest.delete(least);
  }
  return row;
}

/** A block is never empty, so an interval that may be stays a `sep.each`. */
function slice({ atom, term }: Range, interval: Interval, facts: Facts): Term {
  if (isBlock(atom) && facts.plainlyImply(isBelow(...interval))) return block(...interval);

  const shape = shapeOfCall(atom, facts.setting);
  const operands = shape && operandsOfSlice(shape, atom.operands, ...interval);
  if (shape && operands) return callOf(shape.predicate, operands);

  const { variables, body } = openIteration(term);
  return iteration({ variables, guard: within(interval, variables[0]), body });
}
