/**
 * The proof search. A goal that no match closes gets a step that changes its left side. Most steps
 * lose nothing, so the search seldom goes back: an effort limits its depth, and how often it may pass
 * over the step that it likes best. A lemma is proved by the same search when it is first used.
 */
import type { Derivation, Sequent } from "../evidence/proof/proof.js";
import { isPredicateAtom } from "../evidence/proof/reading.js";
import { callsItself } from "../logic/call-graph.js";
import { FALSE } from "../logic/values.js";
import { Closing, type Patron } from "./closing.js";
import { isAbbreviation, type Predicate } from "./definitions.js";
import type { Demand } from "./demands.js";
import type { LemmaUse } from "./folding.js";
import { type Generalisation, generalisations } from "./generalisation.js";
import { callsOf, type Goal, goalOf, undecidedAliases } from "./goal.js";
import { Ledger } from "./ledger.js";
import { type Argument, type Conjecture, newConjecture } from "./library.js";
import { ruleOf } from "./rules.js";
import type { Setting } from "./setting.js";
import { apply, openGoals, type Step, unfold } from "./steps.js";
import { Strategy } from "./strategy.js";
import { failsOnSample } from "./testing.js";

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
}

/** The search for the derivation of one sequent. */
interface Attempt {
  readonly uses: LemmaUse[];
  goalsLeft: number;
}

const ABSURD: Derivation = { rule: "absurd" };

export class Search {
  private readonly ledger = new Ledger();

  /** `given` are proved lemmas that may be used besides those that the search finds. */
  constructor(
    private readonly setting: Setting,
    private readonly predicates: readonly Predicate[],
    private readonly given: readonly Conjecture[],
  ) {}

  async proveSequent(sequent: Sequent): Promise<Argument | Failure> {
    const { effort } = this.setting;
    const attempt: Attempt = { uses: [], goalsLeft: 60 * 4 ** effort + 4 * sequent.atoms.length };
    const allowance = this.allowanceFor(sequent, 1 + Math.ceil(effort / 2));

    const outcome = await this.prove(goalOf(sequent, this.setting), allowance, attempt);
    if (typeof outcome === "string") return outcome;
    return { derivation: outcome, uses: attempt.uses.map(({ lemma }) => lemma) };
  }

  private allowanceFor({ atoms, conclusion }: Sequent, inductions: number): Allowance {
    const { effort } = this.setting;
    const size = conclusion.reduce((total, heap) => total + heap.atoms.length, atoms.length);
    const steps = 4 + 5 * effort + 2 * size;
    return { steps, branchings: 2 + 2 * effort + (size >> 1), detours: effort, inductions };
  }

  private async prove(goal: Goal, allowance: Allowance, attempt: Attempt): Promise<Outcome> {
    const { setting } = this;
    setting.budget.check();
    await setting.pause();
    if (goal.facts.plainlyImply(FALSE)) return ABSURD;

    const calls = callsOf(goal);
    const abbreviation = calls.find(([, { symbol }]) => isAbbreviation(symbol, setting.budget));
    if (abbreviation) return this.take(unfold(goal, abbreviation[0], setting), allowance, attempt);
    if (attempt.goalsLeft-- <= 0) return "stuck";

    const closing = this.closingOf(goal, attempt);
    const derivation = await closing.run([...this.ledger.underWay.toReversed(), ...this.given]);
    if (derivation !== undefined) return derivation;
    if (await goal.facts.imply(FALSE)) return ABSURD;

    if (allowance.inductions > 0 && isConversion(goal)) {
      const whole = await this.generalise(goal, [], allowance, attempt);
      if (typeof whole === "object") return whole;
    }

    const outcome = await this.advance(goal, closing, allowance, attempt);
    if (outcome === "stuck") return this.generalise(goal, closing.demands, allowance, attempt);
    if (outcome !== undefined) return outcome;

    const isSettled = calls.length === 0 && closing.isExhaustive;
    return isSettled && undecidedAliases(goal).length === 0 ? "invalid" : "stuck";
  }

  private closingOf(goal: Goal, attempt: Attempt): Closing {
    const mostSteps = 300 * 3 ** this.setting.effort + 40 * goal.parts.size;
    const patron: Patron = {
      isUsable: (lemma) => this.ledger.isUsable(lemma),
      admits: (uses) => this.ledger.admits(uses, this.setting.budget),
      commit: (uses) => this.commit(uses, attempt),
    };
    return new Closing(goal, patron, mostSteps, this.setting);
  }

  /** `undefined` if there is no step to take. */
  private async advance(
    goal: Goal,
    closing: Closing,
    allowance: Allowance,
    attempt: Attempt,
  ): Promise<Outcome | undefined> {
    if (allowance.steps <= 0) return "stuck";

    const { ledger, setting } = this;
    const hypotheses = [...ledger.underWay.slice(-1), ...this.given].filter((one) => !ruleOf(one));
    const strategy = new Strategy(
      goal,
      { closing, hypotheses, predicates: this.predicates, ledger },
      setting,
    );

    const steps = allowance.steps - 1;
    const forced = strategy.forcedStep();
    if (forced !== undefined) return this.take(forced, { ...allowance, steps }, attempt);

    const taken = new Set<Step>();
    let { detours } = allowance;

    for await (const step of strategy.steps()) {
      if (step === undefined || taken.has(step) || !ledger.admits(step.uses, setting.budget))
        continue;
      taken.add(step);

      const isBranching = !step.isFree && openGoals(step).length > 1;
      const branchings = allowance.branchings - (isBranching ? 1 : 0);
      if (branchings < 0) break;

      const left = { steps: step.isFree ? steps + 1 : steps, branchings, detours, inductions: 0 };
      const outcome = await this.take(step, left, attempt);
      if (outcome !== "stuck") return outcome;

      // A step whose lemma failed was never taken.
      if (step.uses.every(({ lemma }) => ledger.isUsable(lemma))) detours--;
      if (detours < 0 || attempt.goalsLeft <= 0) break;
    }
    return taken.size > 0 ? "stuck" : undefined;
  }

  private async take(step: Step, allowance: Allowance, attempt: Attempt): Promise<Outcome> {
    const mark = attempt.uses.length;
    if (!(await this.commit(step.uses, attempt))) return "stuck";

    const derivations: Derivation[] = [];
    for (const goal of step.goals) {
      const outcome = await this.prove(goal, allowance, attempt);
      if (typeof outcome === "string") {
        attempt.uses.length = mark;
        return step.isInvertible ? outcome : "stuck";
      }
      derivations.push(outcome);
    }
    return step.derive(derivations);
  }

  private async commit(uses: readonly LemmaUse[], attempt: Attempt): Promise<boolean> {
    const mark = attempt.uses.length;

    for (const use of uses) {
      const isAdmitted = this.ledger.admits([use], this.setting.budget);
      attempt.uses.push(use);
      if (isAdmitted && (await this.establish(use.lemma, this.setting.effort >> 1))) continue;

      attempt.uses.length = mark;
      return false;
    }
    return true;
  }

  /** Proves a lemma by induction on its first premise. */
  private async establish(lemma: Conjecture, inductions: number): Promise<boolean> {
    const { ledger, setting } = this;
    if (lemma.proof !== undefined || ledger.has(lemma)) return true;

    const nesting = ledger.underWay.length;
    if (!ledger.isUsable(lemma) || nesting > 4 + setting.effort) return false;

    const attempt = { uses: ledger.begin(lemma), goalsLeft: 30 * 3 ** setting.effort };
    const allowance = this.allowanceFor(lemma.statement, nesting < 2 ? inductions : 0);
    const start = unfold(goalOf(lemma.statement, setting), 0, setting);
    const outcome = await this.take(start, allowance, attempt);

    if (typeof outcome === "object") this.ledger.succeed(lemma, outcome);
    else ledger.fail(lemma, outcome === "invalid");
    return typeof outcome === "object";
  }

  private async generalise(
    goal: Goal,
    demands: readonly Demand[],
    allowance: Allowance,
    attempt: Attempt,
  ): Promise<Outcome> {
    if (allowance.inductions === 0) return "stuck";

    let tries = 3 + 3 * this.setting.effort;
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
    const attempt = { uses, goalsLeft: 4 * (goal.conclusion.length + 1) };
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
  if (!isPredicateAtom(given) || !isPredicateAtom(wanted)) return false;
  return given.symbol !== wanted.symbol && callsItself(given.symbol) && callsItself(wanted.symbol);
}
