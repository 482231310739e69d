/**
 * The steps that split and rejoin shares. The matcher takes a share only at its very fraction, so these
 * make the fraction that it wanted: from a larger share, or from several shares of one heap.
 */
import { isRanged } from "../ranges/range.js";
import { and, exists, pointsTo } from "../../logic/builders.js";
import { groupBy, pairsOf } from "../../logic/containers.js";
import { Feature, hasFeature } from "../../logic/features.js";
import {
  differenceOfFractions,
  isAtMostFraction,
  isLessFraction,
  isSameFraction,
  productOfFractions,
  sumOfFractions,
  WHOLE,
  isInBounds,
} from "../../logic/fractions.js";
import { isPointsTo, isPredicateCall } from "../../logic/heap.js";
import { printSort, printTerm } from "../../logic/printer.js";
import { fractionOf, isScaled, scaled, unscaled, collectedForm } from "../../logic/shares.js";
import { newVariable, type Term } from "../../logic/terms.js";
import { FALSE, rational } from "../../logic/values.js";
import { haveOneHead, operandsOf } from "../atoms.js";
import type { Demand } from "../demands.js";
import { assume, type Goal, withFootprints, without } from "../goal.js";
import { atomAt } from "../moves.js";
import { equation, normalise } from "../normal-form.js";
import { startsOf } from "../predicates.js";
import { marked, Draft } from "../ranges/draft.js";
import type { Part } from "../separation.js";
import type { Setting } from "../setting.js";
import { split, type Step, choose } from "../steps.js";
import type { Subsearch } from "../wands/footprints.js";
import { liftingStep } from "./lifting.js";
import { agreement, sameHeap } from "./precision.js";
import { areKnownDisjoint, isExclusive } from "./sharing.js";
import { isIteration } from "../../logic/blocks.js";
import { conjuncts } from "../../logic/traversal.js";
import { variablesOf } from "../variables.js";
import { membersDiffer } from "./ranges.js";

const HALF = rational(1n, 2n);

export function involvesShares({ parts, conclusion }: Goal, demands: readonly Demand[]): boolean {
  const given = [...parts.values(), ...demands].map(({ atom }) => atom);
  const all = [...given, ...conclusion.flatMap(({ atoms }) => atoms)];
  return all.some((atom) => hasFeature(atom, Feature.share));
}

export class ShareSteps {
  /** A range of shares is made from a share of a range. */
  private readonly demands: readonly Demand[];

  constructor(
    private readonly goal: Goal,
    private readonly asked: readonly Demand[],
    private readonly setting: Setting,
  ) {
    this.demands = asked.map((demand) =>
      demand.byWayOf(normalise(collectedForm(demand.atom) ?? demand.atom)),
    );
  }

  /** Rejoining loses nothing, and tells that the shares agree. In an overlay it would lose their places. */
  async rejoining(): Promise<Step | undefined> {
    const { parts, facts } = this.goal;
    const shares = [...parts].filter(([, { atom, places }]) => isScaled(atom) && !places);

    const whole = shares.find(([, { atom }]) => fractionOf(atom) === WHOLE);
    if (whole !== undefined) return this.reshare([whole[0]], [WHOLE]);

    for (const [number, { atom, isPortion }] of parts) {
      const collected = isPortion ? undefined : collectedForm(atom);
      if (collected === undefined) continue;

      const areApart = membersDiffer(unscaled(collected), this.setting.budget);
      const isPossible = await facts.imply(and([isInBounds(fractionOf(collected)), areApart]));
      if (isPossible) return this.recast(number, collected);
    }

    for (const [[first, one], [second, other]] of pairsOf(shares)) {
      if ((one.isPortion && other.isPortion) || !(await this.haveOneHeap(first, second))) continue;

      const pair = [first, second];
      const total = this.totalOf(pair);
      if (await facts.imply(isSameFraction(total, WHOLE))) return this.reshare(pair, [WHOLE]);
      if (await facts.imply(isAtMostFraction(total, WHOLE))) return this.reshare(pair, [total]);

      // Shares of the empty heap may add up to more than 1.
      return this.reshare(
        pair,
        pair.map((number) => this.totalOf([number])),
        true,
      );
    }
    return this.overdrawn();
  }

  /** The facts compare shares in pairs. Where three views want more than a cell, two are joined first. */
  private async overdrawn(): Promise<Step | undefined> {
    const numbers = [...this.goal.parts.keys()].filter((one) => isPointsTo(this.wholeAt(one)));

    const cellOf = (number: number): string => {
      const [address, content] = this.wholeAt(number).operands;
      return `${address.id} ${printSort(content.sort)}`;
    };

    for (const group of groupBy(numbers, cellOf).values()) {
      const fits = group.length < 3 || isAtMostFraction(this.totalOf(group), WHOLE) !== FALSE;
      if (fits) continue;

      const pair = group.slice(0, 2);
      const isJoinable = await this.goal.facts.imply(isInBounds(this.totalOf(pair)));
      if (isJoinable && (await this.haveOneHeap(group[0], group[1])))
        return this.reshare(pair, [this.totalOf(pair)]);
    }
    return undefined;
  }

  async *early(): AsyncGenerator<Step | undefined> {
    yield* this.distributions();

    const demands = this.demands.toSorted((one, other) => {
      return +other.isOutermost - +one.isOutermost || one.unused.length - other.unused.length;
    });
    const known = demands.filter((demand) => demand.isKnown(fractionOf(demand.atom)));

    for (const demand of known) yield await this.portionFor(demand, demand.unused);
    for (const demand of known.filter(({ isOutermost }) => isOutermost)) {
      const all = [...this.goal.parts.keys()];
      if (this.alike(demand, demand.unused).length === 0) yield await this.portionFor(demand, all);
    }
  }

  private *distributions(): Generator<Step> {
    for (const [position, demand] of this.demands.entries()) {
      const { atom } = this.asked[position];
      if (!isIteration(atom) || !isScaled(demand.atom) || !demand.isKnown(atom)) continue;

      for (const number of this.alike(demand, demand.unused)) {
        const given = atomAt(this.goal.parts, number);
        if (isScaled(given) && fractionOf(given) === fractionOf(demand.atom))
          yield this.recast(number, atom);
      }
    }
  }

  private recast(atom: number, result: Term): Step {
    const draft = new Draft(this.goal, this.setting);
    const made = draft.replace([atom], [result], (derivation) => ({
      rule: "recast",
      atom,
      result,
      derivation,
    }));
    draft.goal = marked(draft.goal, [made], { isPortion: !isScaled(result) });
    return draft.finish(() => `recast as ${printTerm(result)}`);
  }

  /** A share of a cell tells more once the range that has another share of it gives that up. */
  async *exposures(subsearch: Subsearch): AsyncGenerator<Step | undefined> {
    const { goal, setting } = this;
    const shares = [...goal.parts].filter(([, { atom }]) => isScaled(atom));

    for (const [number, range] of shares.filter(([at]) => isRanged(this.wholeAt(at), setting))) {
      for (const cell of goal.parts.values()) {
        if (
          !isPointsTo(unscaled(cell.atom)) ||
          (areKnownDisjoint(range, cell) && isScaled(cell.atom))
        )
          continue;

        const [address, { sort }] = unscaled(cell.atom).operands;
        const content = newVariable("v", sort);
        const demand = {
          atom: pointsTo(address, content),
          isKnown: (one: Term) => one !== content,
        };
        yield await liftingStep(goal, demand, [number], fractionOf(range.atom), subsearch, setting);
      }
    }
  }

  /** What holds of whole atoms holds of a share of them, so the whole search can be put to work there. */
  async *lifting(subsearch: Subsearch, isForRanges: boolean): AsyncGenerator<Step | undefined> {
    const { goal, setting } = this;
    const isRange = (number: number): boolean => isRanged(this.wholeAt(number), setting);

    for (const demand of this.demands.filter((one) => one.isOutermost && one.isMissing)) {
      const wanted = fractionOf(demand.atom);
      const ranges = demand.unused.filter(isRange);
      const isAboutRanges = ranges.length > 0 || isRanged(unscaled(demand.atom), setting);
      if (isAboutRanges !== isForRanges) continue;

      if (!demand.isKnown(wanted)) {
        for (const number of ranges) {
          const fraction = this.totalOf([number]);
          const isShare = isScaled(atomAt(goal.parts, number));
          yield isShare
            ? await liftingStep(goal, demand, demand.unused, fraction, subsearch, setting)
            : this.reshare([number], [HALF, HALF], true);
        }
        continue;
      }

      yield await liftingStep(goal, demand, demand.unused, wanted, subsearch, setting);

      const [held] = this.alike(demand, demand.unused);
      if (held !== undefined) {
        const others = demand.unused.filter((number) => number !== held);
        const lacking = differenceOfFractions(wanted, this.totalOf([held]));
        yield await liftingStep(goal, demand, others, lacking, subsearch, setting);
      }
      for (const number of isScaled(demand.atom) ? ranges : []) {
        if (!goal.parts.get(number)?.isPortion) yield await this.portionOf([number], wanted);
      }
    }
  }

  /** Calls with shares in their rules that start at a cell of which there is a share. Unfolded, the two rejoin. */
  callsAtShares(): number[] {
    const parts = [...this.goal.parts];
    const cells = parts.filter(([, { atom }]) => isScaled(atom) && isPointsTo(unscaled(atom)));

    const startsAtShare = ([, call]: [number, Part]): boolean => {
      if (!isPredicateCall(call.atom) || isExclusive(call) || call.places) return false;

      const starts = startsOf(call.atom, this.setting);
      return cells.some(([, cell]) => {
        return starts.includes(unscaled(cell.atom).operands[0]) && !areKnownDisjoint(call, cell);
      });
    };
    return parts.filter(startsAtShare).map(([number]) => number);
  }

  /** Two shares may be of one heap, or of two. */
  *aliasings(): Generator<Step> {
    const { goal, setting } = this;
    const shares = [...goal.parts.values()].filter(({ atom }) => isScaled(atom));

    for (const [one, other] of pairsOf(shares)) {
      const cells = [one, other].map(({ atom }) => unscaled(atom));
      if (areKnownDisjoint(one, other) || !cells.every(isPointsTo)) continue;
      if (cells[0].operands[0].sort !== cells[1].operands[0].sort) continue;

      const alias = equation(cells[0].operands[0], cells[1].operands[0]);
      const isDecided = goal.facts.plainlyImply(alias) || goal.facts.plainlyRefute(alias);
      if (!isDecided) yield split(goal, alias, setting);
    }
  }

  /** The given atoms that are the wanted one, but for the fraction and the data. */
  private alike(demand: Demand, numbers: readonly number[]): number[] {
    const wanted = unscaled(demand.atom);
    return numbers.filter((number) => {
      const given = this.wholeAt(number);
      return haveOneHead(wanted, given) && demand.mayBe(given) && this.startAlike(demand, given);
    });
  }

  private totalOf(numbers: readonly number[]): Term {
    return sumOfFractions(numbers.map((number) => fractionOf(atomAt(this.goal.parts, number))));
  }

  /** An integer address is no name, so only the facts tell if it is another. */
  private startAlike(demand: Demand, given: Term): boolean {
    const wanted = unscaled(demand.atom);
    const [ours, theirs] = [wanted, given].map((atom) => {
      return isRanged(atom, this.setting) ? operandsOf(atom) : startsOf(atom, this.setting);
    });
    return ours.every((term, at) => {
      return !demand.isKnown(term) || this.goal.facts.plainlyImply(equation(term, theirs[at]));
    });
  }

  private async portionFor(demand: Demand, among: readonly number[]): Promise<Step | undefined> {
    const wanted = sumOfFractions([fractionOf(demand.atom)]);
    const candidates = this.alike(demand, among);
    const isAsWanted = (number: number): boolean =>
      this.totalOf([number]) === wanted &&
      (isScaled(demand.atom) || !isScaled(atomAt(this.goal.parts, number)));
    if (candidates.some(isAsWanted)) return undefined;

    for (const first of candidates) {
      const step = await this.portionOf([first], wanted);
      if (step !== undefined) return step;
    }

    for (const [position, first] of candidates.entries()) {
      const group = [first];
      for (const other of candidates.slice(position + 1)) {
        if (!(await this.haveOneHeap(first, other))) continue;

        group.push(other);
        const step = await this.portionOf(group, wanted);
        if (step !== undefined) return step;
      }
    }
    return undefined;
  }

  /** Precondition: the atoms are shares of one heap. */
  private async portionOf(numbers: readonly number[], wanted: Term): Promise<Step | undefined> {
    const { goal, setting } = this;
    const total = this.totalOf(numbers);
    const rest = differenceOfFractions(total, wanted);
    const follows = async (claim: Term): Promise<boolean> =>
      claim !== FALSE && (await goal.facts.imply(claim));

    if (!(await follows(and([isInBounds(wanted), isAtMostFraction(wanted, total)]))))
      return undefined;
    if (await follows(isSameFraction(wanted, total))) return this.reshare(numbers, [wanted], true);
    if (await follows(isInBounds(rest))) return this.reshare(numbers, [wanted, rest], true);
    if (await follows(isLessFraction(wanted, total))) return undefined;
    return split(goal, isSameFraction(wanted, total), setting);
  }

  /** Where the fraction is open, a share may have been too large, or have been wanted twice. */
  async *halvings(): AsyncGenerator<Step | undefined> {
    const all = [...this.goal.parts.keys()];

    for (const demand of this.demands.filter((one) => !one.isKnown(fractionOf(one.atom)))) {
      const number = [...this.alike(demand, demand.unused), ...this.alike(demand, all)].at(0);
      if (number === undefined) continue;

      yield await this.choice(fractionOf(demand.atom), this.totalOf([number]));

      const half = productOfFractions(HALF, this.totalOf([number]));
      yield { ...this.reshare([number], [half, half], true), isFree: false };
    }
  }

  /** Gives a fraction that the conclusion constrains some value below what is held. */
  private async choice(fraction: Term, held: Term): Promise<Step | undefined> {
    const { goal, setting } = this;
    const disjunct = goal.conclusion.find(({ existentials }) =>
      existentials.some((one) => one === fraction),
    );
    const unknowns = disjunct?.existentials ?? [];
    const own = conjuncts(disjunct?.pure ?? []).filter((fact) => {
      const mentioned = unknowns.filter((one) => variablesOf(fact).has(one));
      return mentioned.length === 1 && mentioned[0] === fraction;
    });
    if (own.length === 0 || fraction.kind !== "variable") return undefined;

    const requirement = and([...own, isInBounds(fraction), isLessFraction(fraction, held)]);
    if (!(await goal.facts.imply(exists([fraction], requirement)))) return undefined;
    return choose(goal, [fraction], requirement, setting);
  }

  private async haveOneHeap(first: number, second: number): Promise<boolean> {
    const [one, other] = [this.wholeAt(first), this.wholeAt(second)];
    const [ours, theirs] = [first, second].map((number) => this.goal.parts.get(number) as Part);
    const areRanges = isIteration(one) && isIteration(other);
    if (areKnownDisjoint(ours, theirs)) return false;

    const condition = await sameHeap(one, other, this.setting);
    if (condition === FALSE) return false;
    return areRanges ? this.goal.facts.imply(condition) : this.goal.facts.plainlyImply(condition);
  }

  /** Precondition: the atoms are shares of one heap. */
  private reshare(numbers: readonly number[], fractions: readonly Term[], isPortion = false): Step {
    const { goal, setting } = this;
    const [first, ...others] = numbers.map((number) => this.wholeAt(number));
    const pure = others.flatMap((other) => agreement(first, other));
    const parts = numbers.map((number) => goal.parts.get(number) as Part);
    const atoms = fractions.map((fraction) => scaled(fraction, first));
    const origin = { avoided: parts.flatMap(({ avoided }) => avoided), descent: parts[0].descent };

    const covers = parts.map((part) => [part]);
    const heap = { pure, atoms };
    const assumed = assume(without(goal, numbers), heap, setting, () => origin, parts, covers);
    const added = atoms.map((_, position) => goal.nextNumber + position);
    const next = marked(assumed, added, { isPortion });

    return {
      name: () => `reshare into ${atoms.map((atom) => printTerm(atom)).join(" ")}`,
      goals: [next],
      derive: ([rest]) => {
        return {
          rule: "reshare",
          atoms: numbers,
          fractions,
          derivation: withFootprints(next, rest),
        };
      },
      uses: [],
      isInvertible: false,
      isFree: true,
    };
  }

  private wholeAt(number: number): Term {
    return unscaled(atomAt(this.goal.parts, number));
  }
}
