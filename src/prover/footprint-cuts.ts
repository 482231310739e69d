/** Steps that bring a wanted cell out of the middle of a call, because an `index` says that it is there. */
import { addressOf, contentOf, leavesOf } from "../heap/atoms.js";
import { layersOf } from "../heap/overlays.js";
import { member, or } from "../logic/builders.js";
import { callsItself } from "../logic/call-graph.js";
import { isPointsTo, type PointsTo, type Predicate } from "../logic/heap.js";
import { unscaled } from "../logic/shares.js";
import { elementSort } from "../logic/sorts.js";
import type { Term } from "../logic/terms.js";
import { TRUE } from "../logic/values.js";
import type { Closing } from "./closing.js";
import type { Conjecture } from "./conjecture.js";
import type { Demand } from "./demands.js";
import { firstPieces } from "./first-pieces.js";
import { type Goal, numberedCalls } from "./goal.js";
import { exactCuts, looseCuts } from "./lemmas/location-cuts.js";
import type { OpenLemmas } from "./lemmas/open-lemmas.js";
import { startsOf } from "./predicates.js";
import type { Setting } from "./setting.js";
import { apply, type Hint, type Step } from "./steps.js";

interface Means {
  readonly closing: Closing;
  readonly predicates: readonly Predicate[];
  readonly openLemmas: OpenLemmas;
}

/** A recursive call that has the layer of a wanted cell, and does not start at its address. */
interface Holder {
  readonly first: number;
  readonly whole: Predicate;
  readonly footprint: Term;
}

export async function* cutsAtLocations(
  goal: Goal,
  demands: readonly Demand[],
  means: Means,
  setting: Setting,
): AsyncGenerator<Step | undefined> {
  const { openLemmas } = means;
  if (!goal.indexSorts?.length) return;

  for (const demand of demands) {
    const atom = unscaled(demand.atom);
    if (!demand.isOutermost || !isPointsTo(atom) || !demand.isKnown(addressOf(atom))) continue;

    const holders = holdersOf(atom, goal, setting);
    const isHeld = or(holders.map(({ footprint }) => member(addressOf(atom), footprint)));
    if (holders.length === 0 || !(await goal.facts.imply(isHeld))) continue;

    for (const holder of holders) {
      for await (const lemma of lemmasFor(holder, goal, means, setting)) {
        if (!openLemmas.isUsable(lemma) || openLemmas.has(lemma)) continue;

        const hints: Hint[] = [[lemma.statement.variables.at(-1) as Term, addressOf(atom)]];
        yield await apply(goal, lemma, { first: holder.first, hints }, setting);
      }
    }
  }
}

function holdersOf(cell: PointsTo, goal: Goal, setting: Setting): Holder[] {
  const address = addressOf(cell);

  return numberedCalls(goal).flatMap(([first, call]) => {
    const { footprints = [] } = goal.parts.get(first) ?? {};
    const footprint = footprints.find(({ sort }) => elementSort(sort) === address.sort);
    const hasLayer = layersOf(call, setting)?.some((layer) => layer.cell === contentOf(cell).sort);
    const isInside = callsItself(call.symbol) && !startsOf(call, setting).includes(address);
    return footprint && hasLayer && isInside ? [{ first, whole: call.symbol, footprint }] : [];
  });
}

/** A frame has to say what is left, so only an entailment with an open right side can lose some of it. */
async function* lemmasFor(
  { whole, footprint: { sort } }: Holder,
  { conclusion }: Goal,
  { closing, predicates }: Means,
  setting: Setting,
): AsyncGenerator<Conjecture> {
  const isOpen = conclusion.some(({ atoms }) => leavesOf(atoms).includes(TRUE));
  if (isOpen && closing.leaves === undefined) yield* looseCuts(whole, sort, setting);

  for (const part of firstPieces(whole, elementSort(sort), predicates, setting)) {
    yield* await exactCuts(part, whole, sort, setting);
  }
}
