/** What a frame keeps of a range, and what abduction lacks of one. */
import { and, not, or } from "../../logic/builders.js";
import { printTerm } from "../../logic/printer.js";
import type { Term } from "../../logic/terms.js";
import { assumePure, type Goal } from "../goal.js";
import { type Leaf, leftOver } from "../leaves.js";
import type { Setting } from "../setting.js";
import type { Step } from "../steps.js";
import { Draft } from "./draft.js";
import { coverOf, Gathering, imageOf, sharesOf, type Subgoals } from "./gathering.js";
import { slicesOfRange } from "./intervals.js";
import { byLikelihood, guardAt, rangeOf } from "./range.js";

/** Turns what is left over of a range into slices of the atom that it was. */
export async function slicingStep(
  leaf: Leaf,
  subgoals: Subgoals,
  setting: Setting,
): Promise<Step | undefined> {
  const { goal } = leaf;

  for (const number of leftOver(leaf)) {
    const { atom, origin } = goal.parts.get(number) ?? {};
    const whole = origin && rangeOf(origin, setting);
    const rest = whole && atom && rangeOf(atom, setting);
    const slices = rest && slicesOfRange(whole, guardAt(rest, whole.index), goal.facts);

    const draft = new Draft(goal, setting);
    if (slices && (await build(slices, number, draft, subgoals))) {
      return draft.finish(() => `slice ${printTerm(whole.atom)}`);
    }
  }
  return undefined;
}

async function build(
  slices: readonly Term[],
  number: number,
  draft: Draft,
  subgoals: Subgoals,
): Promise<boolean> {
  const { setting } = draft;
  const { nextNumber } = draft.goal;
  if (slices.length === 0) draft.drop(number);

  for (const slice of slices) {
    const parts = [...draft.goal.parts].filter(([key]) => key === number || key >= nextNumber);
    const target = rangeOf(slice, setting);
    const shares =
      target && (await coverOf(target, { ...draft.goal, parts: new Map(parts) }, setting));
    const gathered = shares && (await new Gathering(draft, target, subgoals, []).gather(shares));
    if (target === undefined || gathered === undefined) return false;

    draft.close(gathered, target);
  }
  return draft.goal.parts.get(number) === undefined;
}

/** The slices of a missing atom that the goal does not have. It is the atom, unless that is a range. */
export function lackingOf(atom: Term, goal: Goal, setting: Setting): Term[] {
  const target = rangeOf(atom, setting);
  if (target === undefined) return [atom];

  // A block of words that is wanted does not wrap, which puts its end in order.
  const { facts } = assumePure(goal, target.condition, setting);

  for (
    const shares = sharesOf(target, goal, setting).sort(byLikelihood);
    shares.length > 0;
    shares.pop()
  ) {
    const isGiven = or(shares.map((share) => imageOf(share, target)));
    const slices = slicesOfRange(target, and([target.guard, not(isGiven)]), facts);
    if (slices !== undefined) return slices;
  }
  return [atom];
}
