/** The steps that take a wanted atom out of a range, and that build a wanted range. */
import { isBlock, isIteration } from "../../logic/blocks.js";
import { not } from "../../logic/builders.js";
import { isPredicateCall } from "../../logic/heap.js";
import { printTerm } from "../../logic/printer.js";
import type { Term } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { fieldsOf, haveOneHead } from "../atoms.js";
import type { Closing } from "../closing.js";
import type { Demand } from "../demands.js";
import type { Goal } from "../goal.js";
import type { Setting } from "../setting.js";
import { split, type Step } from "../steps.js";
import { mentions } from "../variables.js";
import { apartnessStep } from "./apartness.js";
import { Draft } from "./draft.js";
import { coverOf, Gathering, type Subgoals } from "./gathering.js";
import { canOpen } from "./lemmas.js";
import { anchorsOf, byLikelihood, givenRanges, isRanged, mayShareLayer, rowsAt } from "./range.js";
import { type Position, positionOf, positionsOfRows, type Range, rangeOf } from "./range.js";
import { instancesOf } from "./witnesses.js";

/** A place in a given range where a wanted atom may be. */
interface Source extends Position {
  readonly number: number;
  readonly range: Range;
}

export function involvesRanges({ parts }: Goal, { demands }: Closing, setting: Setting): boolean {
  return [...parts.values(), ...demands].some(({ atom }) => isRanged(atom, setting));
}

function isSameAtom(one: Term, other: Term): boolean {
  return (
    haveOneHead(one, other) && fieldsOf(one).every((field, at) => field === fieldsOf(other)[at])
  );
}

export class RangeSteps {
  private readonly given: readonly (readonly [number, Range])[];

  /** `demands` are the missing atoms, the most promising first. */
  constructor(
    private readonly goal: Goal,
    private readonly demands: readonly Demand[],
    private readonly closing: Closing,
    private readonly subgoals: Subgoals,
    private readonly setting: Setting,
  ) {
    this.given = givenRanges(goal, setting);
  }

  /** Under an `index` a range is only matched. */
  async *steps(): AsyncGenerator<Step | undefined> {
    const { goal, setting, demands } = this;
    if (goal.indexSorts?.length) return;

    const outermost = demands.filter(({ isOutermost }) => isOutermost);
    const inner = demands.filter(({ isOutermost }) => !isOutermost);
    const isKnownRange = (one: Demand): boolean =>
      isRanged(one.atom, setting) && one.isKnown(one.atom);

    // What the definition of a wanted array asks for would take a range apart cell by cell.
    const wantsArray = outermost.some(
      (one) => isRanged(one.atom, setting) && (isKnownRange(one) || isPredicateCall(one.atom)),
    );
    const stages = wantsArray ? [outermost] : [outermost, inner];
    const sources = stages.map((stage) => this.sourcesOf(stage));

    for (const [position, stage] of stages.entries()) {
      // In a layout, a cell that a definition wants inside a block is seldom meant.
      const picks = setting.followsLayout && stage === inner ? [] : sources[position];
      for (const source of picks) yield await this.pick(source);
      for (const { atom } of stage.filter(isKnownRange)) yield await this.gather(atom);
    }
    for (const demand of this.closing.demands) {
      if (!isRanged(demand.atom, setting) || isKnownRange(demand)) continue;
      for (const atom of await instancesOf(demand, goal, setting)) yield await this.gather(atom);
    }

    yield await this.dropEmpty();
    if (setting.followsLayout) return;

    yield await this.noteApartness();
    for (const { condition } of sources.flat()) yield await this.splitOn(condition);
    for (const condition of this.guardsOfDisjuncts()) yield await this.splitOn(condition);
  }

  private sourcesOf(demands: readonly Demand[]): Source[] {
    const { setting } = this;

    return demands.flatMap((demand) => {
      const addresses = anchorsOf(demand.atom, setting).filter((one) => demand.isKnown(one));
      const isRange = isRanged(demand.atom, setting);
      const holders = this.given
        .filter(([, range]) => !isRange || this.holdsRanges(range))
        .filter(([, range]) => mayShareLayer(range.atom, demand.atom, setting));

      const sources = holders.flatMap(([number, range]) => {
        return range.anchors
          .flatMap((anchor) => addresses.flatMap((one) => positionOf(range, anchor, one) ?? []))
          .concat(addresses.flatMap((one) => positionsOfRows(range, one, setting)))
          .map((position) => ({ number, range, ...position }));
      });
      return sources.sort(byLikelihood);
    });
  }

  private holdsRanges({ cases }: Range): boolean {
    return cases.some(({ atoms }) => atoms.some((atom) => isRanged(atom, this.setting)));
  }

  private async pick({ number, range, index, condition }: Source): Promise<Step | undefined> {
    const { goal, setting } = this;
    if (!(await goal.facts.imply(condition)) || !(await this.canOpen(range))) return undefined;

    const draft = new Draft(goal, setting);
    const name = (): string => `pick ${printTerm(index)} from ${printTerm(range.atom)}`;
    const step = draft.pick(draft.open(number), index, name);
    return { ...step, isFree: step.goals.length === 1 };
  }

  private async gather(atom: Term): Promise<Step | undefined> {
    const { goal, setting } = this;
    const target = this.isAtHand(atom) ? undefined : rangeOf(atom, setting);
    const shares = target && (await coverOf(target, goal, setting));
    if (target === undefined) return undefined;
    if (shares === undefined) return this.splitOnEmptiness(target);
    if (!(await this.canOpen(target))) return undefined;

    for (const share of shares) {
      if ("source" in share) {
        if (!(await this.canOpen(share.source))) return undefined;
      } else if (!(await goal.facts.imply(share.condition))) {
        return this.splitOn(share.condition);
      }
    }

    for (const share of target.isNested ? shares : []) {
      for (const row of "index" in share ? rowsAt(target, share.index, setting) : []) {
        const step = await this.gatherRow(row.atom);
        if (step !== undefined) return step;
      }
    }

    const draft = new Draft(goal, setting);
    const gathering = new Gathering(draft, target, this.subgoals, this.closing.rules);
    const number = await gathering.gather(shares);
    if (number === undefined || !(await draft.goal.facts.imply(target.condition))) return undefined;

    draft.close(number, target);
    return draft.finish(() => `gather ${printTerm(atom)}`);
  }

  private async gatherRow(row: Term): Promise<Step | undefined> {
    const isWhole = [...this.goal.parts.values()].some(({ atom }) => isSameAtom(atom, row));
    return isWhole ? undefined : this.gather(row);
  }

  /** A block is never empty, but the range that would fill it may be. */
  private async splitOnEmptiness(target: Range): Promise<Step | undefined> {
    const { setting } = this;
    const step = isBlock(target.atom) ? await this.splitOn(target.condition) : undefined;
    return step && (await coverOf(target, step.goals[0], setting)) ? step : undefined;
  }

  /** The goal has it as often as any disjunct does. An empty range could be built without end. */
  private isAtHand(wanted: Term): boolean {
    const isSame = (atom: Term): boolean => isSameAtom(atom, wanted);
    const count = [...this.goal.parts.values()].filter(({ atom }) => isSame(atom)).length;
    return (
      count > 0 && this.goal.conclusion.every(({ atoms }) => atoms.filter(isSame).length <= count)
    );
  }

  private async dropEmpty(): Promise<Step | undefined> {
    const draft = new Draft(this.goal, this.setting);
    for (const [number, { atom, guard }] of this.given) {
      if (isIteration(atom) && (await this.goal.facts.imply(not(guard)))) draft.drop(number);
    }
    return draft.goal === this.goal ? undefined : draft.finish(() => "drop empty ranges");
  }

  private async noteApartness(): Promise<Step | undefined> {
    const ranges: [number, Range][] = [];
    for (const [number, { atom }] of this.goal.parts) {
      const range = rangeOf(atom, this.setting);
      if (range !== undefined && (await this.canOpen(range))) ranges.push([number, range]);
    }
    return apartnessStep(this.goal, ranges, this.setting);
  }

  /** A disjunct's ranges may be there only where its own conditions hold. */
  private guardsOfDisjuncts(): Term[] {
    const { conclusion } = this.goal;
    return (conclusion.length > 1 ? conclusion : []).flatMap(({ existentials, pure }) => {
      return conjuncts(pure).filter((one) => !mentions(one, (name) => existentials.includes(name)));
    });
  }

  private async splitOn(condition: Term): Promise<Step | undefined> {
    const { facts } = this.goal;
    const isSettled = (await facts.imply(not(condition))) || (await facts.imply(condition));
    return isSettled ? undefined : split(this.goal, condition, this.setting);
  }

  private canOpen(range: Range): Promise<boolean> {
    return canOpen(range, this.subgoals, this.setting);
  }
}
