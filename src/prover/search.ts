/**
 * The proof search. A goal that no match closes gets a step that changes its left side. Most steps
 * lose nothing, so the search seldom goes back: an effort limits its depth, and how often it may pass
 * over the step that it likes best. A lemma is proved by the same search when it is first used.
 */
import { type Derivation, type Sequent } from "../evidence/proof/proof.js";
import { callsItself } from "../logic/call-graph.js";
import { isPredicateCall, type Predicate } from "../logic/heap.js";
import { FALSE } from "../logic/values.js";
import { Closing, type LemmaPolicy } from "./closing.js";
import { type Argument, type Conjecture, newConjecture } from "./conjecture.js";
import { type Demand } from "./demands.js";
import { type LemmaUse } from "./folding.js";
import {
  type Goal,
  goalOf,
  hasWands,
  unfoldableCalls,
  undecidedAliases,
  withFootprints,
} from "./goal.js";
import { type Generalisation, generalisations } from "./lemmas/generalisation.js";
import { StatedSteps, withStep } from "./lemmas/stated-steps.js";
import { OpenLemmas } from "./lemmas/open-lemmas.js";
import { failsOnSample } from "./lemmas/testing.js";
import { isAbbreviation } from "./predicates.js";
import type { Subgoals } from "./ranges/gathering.js";
import { slicingStep } from "./ranges/remainders.js";
import { involvesRanges } from "./ranges/steps.js";
import { ruleOf } from "./rules.js";
import { type Setting } from "./setting.js";
import { apply, openGoals, type Step, unfold } from "./steps.js";
import { Strategy } from "./strategy.js";
import { type Progress, reportingStuckGoal } from "./stuck-goals.js";
import { showGoal, showSequent } from "./trace.js";
import { TUNING } from "./tuning.js";
import { Facts } from "./facts.js";
import { emptyingStep, type Leaves } from "./leaves.js";
import { startsOf } from "./predicates.js";
import { leavesOf } from "../heap/atoms.js";
import { layerLemmas } from "./lemmas/layers.js";
import type { Subsearch } from "./wands/footprints.js";
import { involvesShares } from "./shares/steps.js";

/** `invalid` means that some case seems to have a counter-model. It prunes, and is never an answer. */
type Failure = "stuck" | "invalid";
type Outcome = Derivation | Failure;

/** What one path of the search may still spend. */
interface Allowance {
  readonly steps: number;
  readonly branchings: number;
  /** How often it may take a step other than the first. */
  readonly detours: number;
  /** How deeply inductions on stuck goals may nest from here. */
  readonly inductions: number;
  /** The script's lemmas that it has applied forwards, and their instances. */
  readonly applied?: ReadonlySet<string>;
}

/** The search for the derivation of one sequent. */
interface Attempt extends Progress {
  readonly uses: LemmaUse[];
  goalsLeft: number;
  /** Only in the search for a frame. */
  readonly leaves?: Leaves;
}

const ABSURD: Derivation = { rule: "absurd" };

export class Search {
  private readonly openLemmas = new OpenLemmas();

  /** `given` are proved lemmas that may be used besides those that the search finds. */
  constructor(
    private readonly setting: Setting,
    private readonly predicates: readonly Predicate[],
    private given: readonly Conjecture[],
  ) {}

  /** With `leaves` the conclusion ends in `true`. No induction is tried, since it would hide a leaf. */
  async proveSequent(sequent: Sequent, leaves?: Leaves): Promise<Argument | Failure> {
    for (const lemma of layerLemmas(sequent, this.setting)) {
      if (!(await this.establish(lemma, 0))) break;
      this.given = [...this.given, lemma];
    }

    const { effort } = this.setting;
    const attempt: Attempt = {
      uses: [],
      leaves,
      goalsLeft: TUNING.goalsForProblem(effort, sequent.atoms.length),
    };
    const allowance = this.allowanceFor(sequent, leaves ? 0 : TUNING.inductionsInProblem(effort));

    return this.argue(goalOf(sequent, this.setting), allowance, attempt);
  }

  private readonly subsearch: Subsearch = async (sequent, leaves) => {
    const { wandNesting = 0, effort } = this.setting;
    if (wandNesting >= TUNING.wandNesting(effort)) return undefined;

    const setting = { ...this.setting, wandNesting: wandNesting + 1 };
    const outcome = await new Search(setting, this.predicates, this.given).proveSequent(
      sequent,
      leaves,
    );
    return typeof outcome === "object" ? outcome : undefined;
  };

  readonly subgoals: Subgoals = async (goal) => {
    const { setting, predicates, given } = this;
    const search = new Search(setting, predicates, given);
    const atoms = [...goal.parts.values()].map(({ atom }) => atom);
    const allowance = search.allowanceFor(
      { atoms, conclusion: goal.conclusion },
      TUNING.inductionsInLemma(setting.effort),
    );

    const attempt = { uses: [], goalsLeft: TUNING.goalsForLemma(setting.effort) };
    const outcome = await search.argue(goal, allowance, attempt);
    return typeof outcome === "object" ? outcome : undefined;
  };

  /** Closes a leaf in another way. A step can lead to one only if some root is free to be chosen. */
  rematch(goal: Goal, leaves: Leaves): Promise<Argument | Failure> {
    const { setting } = this;
    const hasFreeRoot = goal.conclusion.some(({ existentials, atoms }) => {
      return existentials.some((one) =>
        leavesOf(atoms).some((atom) => startsOf(atom, setting)[0] === one),
      );
    });

    const allowance = {
      steps: hasFreeRoot ? 1 : 0,
      branchings: 0,
      detours: Infinity,
      inductions: 0,
    };
    const facts = new Facts(goal.facts.formulas, setting);
    const attempt = { uses: [], leaves, goalsLeft: TUNING.goalsForProblem(0, goal.parts.size) };
    return this.argue({ ...goal, facts, newFootprints: [] }, allowance, attempt);
  }

  private async argue(
    goal: Goal,
    allowance: Allowance,
    attempt: Attempt,
  ): Promise<Argument | Failure> {
    const proving = this.prove(goal, allowance, attempt);
    const outcome = await reportingStuckGoal(proving, attempt, this.setting.trace);
    if (typeof outcome === "string") return outcome;
    return {
      derivation: withFootprints(goal, outcome),
      uses: attempt.uses.map(({ lemma }) => lemma),
    };
  }

  private allowanceFor(
    { atoms, conclusion }: Pick<Sequent, "atoms" | "conclusion">,
    inductions: number,
  ): Allowance {
    const { effort } = this.setting;
    const size = conclusion.reduce((total, heap) => total + heap.atoms.length, atoms.length);
    const steps = TUNING.stepsOnPath(effort, size);
    return {
      steps,
      branchings: TUNING.branchingsOnPath(effort, size),
      detours: effort,
      inductions,
    };
  }

  private async prove(goal: Goal, allowance: Allowance, attempt: Attempt): Promise<Outcome> {
    const { setting } = this;
    setting.budget.check();
    await setting.pause();
    if (goal.facts.plainlyImply(FALSE)) return ABSURD;
    attempt.latest = goal;
    setting.trace.prover?.(`goal ${showGoal(goal)}`);

    const calls = unfoldableCalls(goal);
    const abbreviation = calls.find(([, { symbol }]) => isAbbreviation(symbol, setting));
    if (abbreviation) return this.take(unfold(goal, abbreviation[0], setting), allowance, attempt);
    if (attempt.goalsLeft-- <= 0) return "stuck";

    const closing = this.closingOf(goal, attempt);
    const derivation = await closing.run([...this.openLemmas.underWay.toReversed(), ...this.given]);
    const leaf = derivation && attempt.leaves?.found.get(derivation);
    const tidying =
      leaf && (emptyingStep(leaf, setting) ?? (await slicingStep(leaf, this.subgoals, setting)));
    if (tidying !== undefined) return this.take(tidying, allowance, attempt);
    if (derivation !== undefined) return this.traced("close", derivation);
    if (await goal.facts.imply(FALSE)) return this.traced("absurd", ABSURD);

    if (allowance.inductions > 0 && isConversion(goal)) {
      const whole = await this.generalise(goal, [], allowance, attempt);
      if (typeof whole === "object") return whole;
    }

    const outcome = await this.advance(goal, closing, allowance, attempt);
    if (outcome === "stuck") return this.generalise(goal, closing.demands, allowance, attempt);
    if (outcome !== undefined) return outcome;

    const isSettled =
      calls.length === 0 &&
      closing.isExhaustive &&
      !setting.followsLayout &&
      !hasWands(goal) &&
      !involvesShares(goal, closing.demands) &&
      !involvesRanges(goal, closing, setting);
    const failure = isSettled && undecidedAliases(goal).length === 0 ? "invalid" : "stuck";
    return this.traced(failure, failure);
  }

  private traced(name: string, outcome: Outcome): Outcome {
    this.setting.trace.prover?.(`  ${name}`);
    return outcome;
  }

  private closingOf(goal: Goal, attempt: Attempt): Closing {
    const mostSteps = TUNING.matchStepsToClose(this.setting.effort, goal.parts.size);
    const policy: LemmaPolicy = {
      isUsable: (lemma) => this.openLemmas.isUsable(lemma),
      admits: (uses) => this.openLemmas.admits(uses, this.setting.budget),
      commit: (uses) => this.commit(uses, attempt),
    };
    return new Closing(goal, policy, mostSteps, this.setting, attempt.leaves);
  }

  /** `undefined` if there is no step to take. */
  private async advance(
    goal: Goal,
    closing: Closing,
    allowance: Allowance,
    attempt: Attempt,
  ): Promise<Outcome | undefined> {
    if (allowance.steps <= 0) return "stuck";

    const { openLemmas, setting } = this;
    const hypotheses = [...openLemmas.underWay.slice(-1), ...this.given].filter(
      (one) => !ruleOf(one) && !one.isStated,
    );
    const strategy = new Strategy(
      goal,
      {
        closing,
        hypotheses,
        predicates: this.predicates,
        openLemmas,
        subsearch: this.subsearch,
        subgoals: this.subgoals,
      },
      setting,
    );

    const steps = allowance.steps - 1;
    const forced =
      (strategy.shares && (await strategy.shares.rejoining())) ?? strategy.forcedStep();
    if (forced !== undefined) return this.take(forced, { ...allowance, steps }, attempt);

    const taken = new Set<Step>();
    let { detours } = allowance;

    const { applied = new Set<string>() } = allowance;
    const stated = this.given.filter(({ isStated }) => isStated);
    const situation = { closing, applied, isInInduction: openLemmas.underWay.length > 0 };
    const candidates =
      stated.length === 0
        ? strategy.steps()
        : new StatedSteps(goal, stated, situation, setting).around(strategy.steps());

    for await (const step of candidates) {
      if (step === undefined || taken.has(step) || !openLemmas.admits(step.uses, setting.budget))
        continue;
      taken.add(step);

      const isBranching = !step.isFree && openGoals(step).length > 1;
      const branchings = allowance.branchings - (isBranching ? 1 : 0);
      if (branchings < 0) break;

      const left = { steps: step.isFree ? steps + 1 : steps, branchings, detours, inductions: 0 };
      const outcome = await this.take(step, { ...left, applied: withStep(applied, step) }, attempt);
      if (outcome !== "stuck") return outcome;

      // A step whose lemma failed was never taken.
      if (step.uses.every(({ lemma }) => openLemmas.isUsable(lemma))) detours--;
      if (detours < 0 || attempt.goalsLeft <= 0) break;
    }
    return taken.size > 0 ? "stuck" : undefined;
  }

  private async take(step: Step, allowance: Allowance, attempt: Attempt): Promise<Outcome> {
    this.setting.trace.prover?.(`  ${step.name()}`);
    const mark = attempt.uses.length;
    if (!(await this.commit(step.uses, attempt))) return "stuck";

    const derivations: Derivation[] = [];
    for (const goal of step.goals) {
      const outcome = await this.prove(goal, allowance, attempt);
      if (typeof outcome === "string") {
        attempt.stuckAt ??= goal;
        attempt.uses.length = mark;
        return step.isInvertible ? outcome : "stuck";
      }
      derivations.push(outcome);
    }
    return step.derive(derivations);
  }

  private async commit(uses: readonly LemmaUse[], attempt: Attempt): Promise<boolean> {
    if (attempt.leaves?.trustsLemmas) return true;

    const mark = attempt.uses.length;
    const inductions = TUNING.inductionsInLemma(this.setting.effort);

    for (const use of uses) {
      const isAdmitted = this.openLemmas.admits([use], this.setting.budget);
      attempt.uses.push(use);
      if (isAdmitted && (await this.establish(use.lemma, inductions))) continue;

      attempt.uses.length = mark;
      return false;
    }
    return true;
  }

  /** Proves a lemma by induction on its first premise. */
  private async establish(lemma: Conjecture, inductions: number): Promise<boolean> {
    const { openLemmas, setting } = this;
    if (lemma.proof !== undefined || openLemmas.has(lemma)) return true;

    const nesting = openLemmas.underWay.length;
    if (!openLemmas.isUsable(lemma) || nesting > TUNING.lemmaNesting(setting.effort)) return false;

    const attempt = {
      uses: openLemmas.begin(lemma),
      goalsLeft: TUNING.goalsForLemma(setting.effort),
    };
    const allowance = this.allowanceFor(lemma.statement, nesting < 2 ? inductions : 0);
    const goal = goalOf(lemma.statement, setting);
    const start = unfold(goal, 0, setting);
    setting.trace.lemmas?.(`prove ${lemma.name}: ${showSequent(lemma.statement)}`);
    const outcome = await this.take(start, allowance, attempt);
    setting.trace.lemmas?.(`${typeof outcome === "object" ? "proved" : outcome} ${lemma.name}`);

    if (typeof outcome === "object") this.openLemmas.succeed(lemma, withFootprints(goal, outcome));
    else openLemmas.fail(lemma, outcome === "invalid");
    return typeof outcome === "object";
  }

  private async generalise(
    goal: Goal,
    demands: readonly Demand[],
    allowance: Allowance,
    attempt: Attempt,
  ): Promise<Outcome> {
    if (allowance.inductions === 0) return "stuck";

    let tries = TUNING.generalisations(this.setting.effort);
    for (const general of generalisations(goal, demands, this.setting)) {
      if (await failsOnSample(general.statement, this.setting)) continue;
      if (tries-- === 0) break;

      const lemma = newConjecture("induction", general.statement);
      if (!(await this.establish(lemma, allowance.inductions - 1))) continue;

      const outcome = await this.conclude(goal, lemma, general, attempt);
      if (typeof outcome === "object") return outcome;
    }
    return "stuck";
  }

  /** Proves a goal by the lemma that generalises it. */
  private async conclude(
    goal: Goal,
    lemma: Conjecture,
    { first, hints }: Generalisation,
    { uses }: Attempt,
  ): Promise<Outcome> {
    const attempt = { uses, goalsLeft: TUNING.goalsForConclusion(goal.conclusion.length) };
    if (ruleOf(lemma)) return (await this.closingOf(goal, attempt).run([lemma])) ?? "stuck";

    const step = await apply(goal, lemma, { first, hints }, this.setting);
    return step ? this.take(step, this.allowanceFor(lemma.statement, 0), attempt) : "stuck";
  }
}

/** One recursive call is to be another. Unfolding it would only bring the same goal back. */
function isConversion({ parts, conclusion }: Goal): boolean {
  if (parts.size !== 1 || conclusion.length !== 1 || conclusion[0].atoms.length !== 1) return false;

  const [{ atom: given }] = parts.values();
  const [wanted] = conclusion[0].atoms;
  if (!isPredicateCall(given) || !isPredicateCall(wanted)) return false;
  return given.symbol !== wanted.symbol && callsItself(given.symbol) && callsItself(wanted.symbol);
}
