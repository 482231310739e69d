/**
 * What to do with a goal that no match closes, most promising step first. The steps answer what the
 * matcher wanted and did not find: a cell that some call holds at its root or at its other end, a
 * piece of some size, or another predicate.
 */
import { callsOf } from "../heap/heap.js";
import { unfoldCall } from "../heap/rules.js";
import { callsItself } from "../logic/call-graph.js";
import { entryOf } from "../logic/containers.js";
import { type Heap, type Predicate, type PredicateCall } from "../logic/heap.js";
import { isNil, isOperation, type Term, type Variable } from "../logic/terms.js";
import { FALSE, TRUE } from "../logic/values.js";
import { type Closing } from "./closing.js";
import { type Conjecture } from "./conjecture.js";
import { Cutting } from "./cutting.js";
import { type Demand } from "./demands.js";
import { Facts } from "./facts.js";
import { assume, type Goal, hasWands, unfoldableCalls, undecidedAliases, without } from "./goal.js";
import { cutsAtLocations } from "./footprint-cuts.js";
import { callsInTheWay } from "./layout-steps.js";
import { joins } from "./joins.js";
import { lastSteps, otherEnds } from "./lemmas/library.js";
import type { OpenLemmas } from "./lemmas/open-lemmas.js";
import { separateMembers } from "./node-sets.js";
import { calleesOf, recursiveCalls } from "./predicates.js";
import type { Subgoals } from "./ranges/gathering.js";
import { involvesRanges, RangeSteps } from "./ranges/steps.js";
import { aimLemma, applyHypothesis, chooseSizes, reshapings, updateMaps } from "./reshaping.js";
import { type Setting } from "./setting.js";
import { apply, openGoals, split, type Step, unfold } from "./steps.js";
import { mentions, variablesOf } from "./variables.js";
import { callsHolding, splitOnAlias } from "./aliases.js";
import type { Subsearch } from "./wands/footprints.js";
import { WandSteps } from "./wands/steps.js";
import { hasShares, unscaled } from "../logic/shares.js";
import { isCell } from "./atoms.js";
import { involvesShares, ShareSteps } from "./shares/steps.js";

interface Situation {
  /** The failed attempt to close the goal. */
  readonly closing: Closing;
  /** Lemmas that are being proved, or that the caller gave, and that cannot be read backwards. */
  readonly hypotheses: readonly Conjecture[];
  readonly predicates: readonly Predicate[];
  readonly openLemmas: OpenLemmas;
  /** Without it, wands are only matched. */
  readonly subsearch?: Subsearch;
  readonly subgoals: Subgoals;
}

export class Strategy {
  private readonly calls: readonly (readonly [number, PredicateCall])[];
  /** Those that came with the most progress are first. */
  private readonly demands: readonly Demand[];
  readonly shares?: ShareSteps;
  private readonly unfoldings = new Map<number, Step>();

  constructor(
    private readonly goal: Goal,
    private readonly situation: Situation,
    private readonly setting: Setting,
  ) {
    const { demands, leaves } = situation.closing;
    const missing = demands.filter(({ isMissing }) => isMissing || leaves?.wantsAnother);
    this.calls = unfoldableCalls(goal);
    const hasShare = hasShares(setting.addresses.layers) && involvesShares(goal, demands);
    this.shares = hasShare ? new ShareSteps(goal, demands, setting) : undefined;
    this.demands = missing.sort((one, other) => one.unused.length - other.unused.length);
  }

  /** An unfolding that leaves at most one case, and no recursive call in it. */
  forcedStep(): Step | undefined {
    const { setting } = this;

    for (const [number, call] of this.calls) {
      const rest = without(this.surroundingsOf(call), [number]);
      const isOpen = (heap: Heap): boolean => {
        const next = assume(rest, heap, setting, () => ({ avoided: [] }));
        return !next.facts.plainlyImply(FALSE);
      };
      const cases = unfoldCall(call, setting);
      if (
        cases.some(
          (heap) => recursiveCalls(call.symbol, heap, this.setting).length > 0 && isOpen(heap),
        )
      )
        continue;
      if (openGoals(this.unfolding(number)).length <= 1) return this.unfolding(number);
    }
    return undefined;
  }

  /** What may rule out a case of the call. With bags the facts are many, so only the nearest count. */
  private surroundingsOf(call: PredicateCall): Goal {
    const { facts } = this.goal;
    const isRemote = (one: Variable): boolean =>
      !this.setting.addresses.isAddress(one) && !variablesOf(call).has(one);
    const near = [...facts.formulas].filter((fact) => facts.arePlain || !mentions(fact, isRemote));
    return {
      ...this.goal,
      stated: [],
      conclusion: [],
      facts: new Facts(new Set(near), this.setting),
    };
  }

  /** For abduction, which picks a case: the steps that bring a wanted atom out of a call. */
  async *stepsForDemands(): AsyncGenerator<Step | undefined> {
    const { goal, setting, demands } = this;
    const { openLemmas } = this.situation;
    const cells = demands.filter(({ atom }) => isCell(atom));

    yield* this.rangeSteps();
    yield* this.applyLemmas();
    yield* reshapings(goal, demands, openLemmas, setting);
    for (const demand of cells) {
      for (const number of callsHolding(demand, goal, setting)) yield this.unfolding(number);
    }
    yield* this.exposeRoots(cells);
    yield* this.exposeOtherEnds(cells);
  }

  /** The same step may come more than once. */
  async *steps(): AsyncGenerator<Step | undefined> {
    const { goal, setting, demands, calls } = this;
    const { closing, openLemmas } = this.situation;
    const cells = demands.filter(({ atom }) => isCell(atom));
    const urgent = cells.filter(({ isOutermost, anchors }) => isOutermost && anchors.length > 0);
    const { subsearch } = this.situation;
    const wands =
      subsearch && hasWands(goal) ? new WandSteps(goal, closing, subsearch, setting) : undefined;

    const cutting = new Cutting(goal, this.situation.predicates, openLemmas, setting);
    const unmet = closing.nearMisses.flat();
    const lacksFacts = unmet.length > 0 || goal.conclusion.length === 0;

    if (this.shares) yield* this.shares.early();
    yield* this.rangeSteps();
    if (this.shares && subsearch) yield* this.shares.lifting(subsearch, true);
    if (wands) yield* wands.early();
    yield* this.applyLemmas();
    for (const number of this.shares?.callsAtShares() ?? []) yield this.unfolding(number);
    const separates = lacksFacts && !setting.followsLayout;
    if (separates) yield await separateMembers(goal, unmet, openLemmas, setting);
    yield* updateMaps(goal, closing.demands, openLemmas, setting);
    if (setting.followsLayout) {
      for (const number of callsInTheWay(demands, goal, setting)) yield this.unfolding(number);
    }
    yield await splitOnAlias(
      goal,
      demands.filter(({ isOutermost }) => isOutermost),
      setting,
    );
    for (const demand of cells.filter(({ isOutermost }) => isOutermost)) {
      for (const number of callsHolding(demand, goal, setting)) yield this.unfolding(number);
    }
    yield* cutting.toward(closing.demands);
    yield* cutsAtLocations(goal, demands, this.situation, setting);
    yield* this.exposeRoots(urgent);
    yield* this.exposeOtherEnds(urgent);
    if (this.shares && subsearch) yield* this.shares.lifting(subsearch, false);
    if (this.shares) yield* this.shares.halvings();
    yield await chooseSizes(goal, openLemmas, setting);

    // With bags, conjectures are costly, so a split on the data goes first.
    if (goal.facts.arePlain) yield* reshapings(goal, demands, openLemmas, setting);
    const condition = await closing.conditionToSplit();
    const isFree =
      condition &&
      !mentions(condition, (one) => this.setting.addresses.isAddress(one)) &&
      !isOperation(condition, "=");
    yield condition && { ...split(goal, condition, setting), isFree };
    if (!goal.facts.arePlain) yield* reshapings(goal, demands, openLemmas, setting);

    for (const [number, { symbol }] of calls)
      if (!callsItself(symbol)) yield this.unfolding(number);
    if (goal.facts.arePlain && openLemmas.underWay.length === 0)
      yield* joins(goal, openLemmas, setting);
    yield await splitOnAlias(goal, cells, setting);
    if (lacksFacts) yield* cutting.atAnyMember();
    yield* this.exposeRoots(cells);
    if (wands) yield* wands.late();
    for (const number of this.byRelevance()) yield this.unfolding(number);
    yield* this.exposeOtherEnds(cells);

    if (this.shares && subsearch) yield* this.shares.exposures(subsearch);
    if (this.shares) yield* this.shares.aliasings();

    const [alias] = undecidedAliases(goal);
    yield alias && split(goal, alias, setting);
  }

  private async *rangeSteps(): AsyncGenerator<Step | undefined> {
    const { goal, demands, setting } = this;
    const { closing, subgoals } = this.situation;
    if (!involvesRanges(goal, closing, setting)) return;

    yield* new RangeSteps(goal, demands, closing, subgoals, setting).steps();
  }

  private async *applyLemmas(): AsyncGenerator<Step | undefined> {
    const { goal, setting } = this;
    const { closing, hypotheses } = this.situation;
    const wanted = this.demands.filter(({ isOutermost }) => isOutermost);

    for (const lemma of hypotheses) {
      yield* applyHypothesis(goal, lemma, closing.rules, setting);
      if (lemma.proof === undefined) continue;
      for (const demand of wanted) yield* aimLemma(goal, lemma, demand, setting);
    }
  }

  private unfolding(number: number): Step {
    return entryOf(this.unfoldings, number, () => unfold(this.goal, number, this.setting));
  }

  private newAtoms({ parts }: Goal): Term[] {
    return [...parts].flatMap(([number, { atom }]) =>
      number >= this.goal.nextNumber ? [atom] : [],
    );
  }

  /** Some case of the step has a new cell that may be the wanted one, beside a new call. */
  private offers(step: Step, demand: Demand): boolean {
    return openGoals(step).some((goal) => {
      const atoms = this.newAtoms(goal);
      return (
        callsOf({ atoms: atoms.map(unscaled) }).length > 0 &&
        atoms.some((atom) => demand.fits(atom))
      );
    });
  }

  private *exposeRoots(cells: readonly Demand[]): Generator<Step> {
    for (const demand of cells) {
      for (const [number, { symbol }] of demand.nearCalls()) {
        const step = this.unfolding(number);
        if (!callsItself(symbol) || this.offers(step, demand)) yield step;
      }
    }
  }

  /** For each call, one unfolding from the other end whose lemma can be proved. */
  private async *exposeOtherEnds(cells: readonly Demand[]): AsyncGenerator<Step> {
    const exposed = new Set<number>();

    for (const demand of cells) {
      for (const [first, { symbol }] of demand.nearCalls()) {
        if (exposed.has(first) || !callsItself(symbol)) continue;

        for await (const lemma of this.otherEndsOf(symbol)) {
          const step = await apply(this.goal, lemma, { first }, this.setting);
          if (step === undefined || !this.offers(step, demand)) continue;

          yield step;
          if (!this.situation.openLemmas.isUsable(lemma)) continue;

          exposed.add(first);
          break;
        }
      }
    }
  }

  private async *otherEndsOf(whole: Predicate): AsyncGenerator<Conjecture> {
    const { closing, predicates, openLemmas } = this.situation;

    for (const part of new Set([whole, ...calleesOf(whole, this.setting), ...predicates])) {
      yield* (await otherEnds(part, whole, this.setting)).filter((one) => openLemmas.isUsable(one));
    }
    if (closing.leaves !== undefined)
      yield* lastSteps(whole, this.setting).filter((one) => openLemmas.isUsable(one));
  }

  /** The calls that the best match left unused, those that the latest fact is about, and the rest. */
  private byRelevance(): number[] {
    const latest = variablesOf(this.goal.stated.at(-1) ?? TRUE);
    const concerned = this.calls.filter(([, call]) =>
      mentions(call, (one) => latest.has(one) && !isNil(one)),
    );
    const unused = this.calls.filter(([number]) => this.demands.at(0)?.unused.includes(number));

    return [...unused, ...concerned, ...this.calls].map(([number]) => number);
  }
}
