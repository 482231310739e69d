/**
 * The proof search. A goal is closed by a match if one has conditions that hold and lemmas that can
 * be proved. Otherwise a step changes its left side. Most steps lose nothing, so the search seldom
 * goes back: an effort limits its depth, and how often it may pass over the step that it likes best.
 */
import type { Derivation, Sequent } from "../../evidence/proof/proof.js";
import { isPredicateAtom, readCases } from "../../evidence/proof/reading.js";
import { and, not } from "../../logic/builders.js";
import type { Term } from "../../logic/terms.js";
import { FALSE } from "../../logic/values.js";
import { callsIn, isRecursive, type Predicate, predicatesIn, type Setting } from "./definitions.js";
import { foldsOf, type LemmaUse, lemmaUses, obligationsOf } from "./folding.js";
import { generalisations } from "./generalisation.js";
import { type Goal, goalOf } from "./goal.js";
import { Ledger } from "./ledger.js";
import { absorptions, type Argument, type Conjecture, newConjecture } from "./library.js";
import { type Demand, type Match, Matcher } from "./matcher.js";
import { isLocationDisequation, normalise } from "./normal-form.js";
import { type Rule, ruleOf } from "./rules.js";
import { apply, openGoals, type Step, unfold } from "./steps.js";
import { Strategy, undecidedAliases } from "./strategy.js";

/** `invalid` only prunes the search. It is never an answer. */
type Outcome = Derivation | "stuck" | "invalid";

/** What one path of the search may still spend. */
interface Allowance {
  readonly steps: number;
  readonly branchings: number;
  /** How often it may take a step other than the first. */
  readonly detours: number;
}

/** The search for one derivation. */
interface Attempt {
  readonly uses: LemmaUse[];
  goalsLeft: number;
}

/** What matching has shown about a goal that it did not close. */
interface Findings {
  readonly demands: Demand[];
  /** For each match, the conditions that may not hold. */
  readonly nearMisses: Term[][];
  isExhaustive: boolean;
}

const ABSURD: Derivation = { rule: "absurd" };

export class Search {
  private readonly ledger = new Ledger();
  /** Lemmas that this effort did not prove. */
  private readonly failed = new Set<Conjecture>();
  private readonly failedInside = new Set<Conjecture>();

  /** `given` are proved lemmas that may be used besides those that the search finds. */
  constructor(
    private readonly setting: Setting,
    private readonly predicates: readonly Predicate[],
    private readonly effort: number,
    private readonly given: readonly Conjecture[] = [],
  ) {}

  async proveSequent(sequent: Sequent): Promise<Argument | "stuck" | "invalid"> {
    const attempt: Attempt = {
      uses: [],
      goalsLeft: 60 * 4 ** this.effort + 4 * sequent.atoms.length,
    };
    const goal = goalOf(sequent, this.setting);

    let outcome = await this.prove(goal, this.allowance(sequent), attempt);
    if (outcome === "stuck") outcome = await this.byInduction(goal, attempt);
    return typeof outcome === "string"
      ? outcome
      : { derivation: outcome, uses: attempt.uses.map((use) => use.lemma) };
  }

  private allowance({ atoms, conclusion }: Sequent): Allowance {
    const size = atoms.length + conclusion.reduce((total, heap) => total + heap.atoms.length, 0);
    const { effort } = this;
    return {
      steps: 6 + 6 * effort + 2 * size,
      branchings: 3 + 3 * effort + (size >> 1),
      detours: effort,
    };
  }

  private async byInduction(goal: Goal, attempt: Attempt): Promise<Outcome> {
    for (const { first, statement } of generalisations(goal, this.setting).slice(
      0,
      2 + 4 * this.effort,
    )) {
      const lemma = newConjecture("induction", statement);
      if (!(await this.establish(lemma))) continue;

      const hints = statement.variables.map((variable) => [variable, variable] as const);
      const fresh = { uses: attempt.uses, goalsLeft: 100 };
      const step = ruleOf(lemma)
        ? undefined
        : await apply(goal, lemma, { first, hints }, this.setting);
      const outcome = step
        ? await this.take(step, this.allowance(statement), fresh)
        : await this.close(goal, [ruleOf(lemma) as Rule].filter(Boolean), fresh, {
            demands: [],
            nearMisses: [],
            isExhaustive: true,
          });
      if (typeof outcome === "object") return outcome;
    }
    return "stuck";
  }

  private readonly isUsable = (lemma: Conjecture): boolean => {
    return (
      lemma.proof !== undefined ||
      !(lemma.isRefuted || this.failed.has(lemma) || this.failedInside.has(lemma))
    );
  };

  /** Proves a lemma by induction on its first premise. */
  private async establish(lemma: Conjecture): Promise<boolean> {
    if (lemma.proof !== undefined || this.ledger.has(lemma)) return true;

    const nesting = this.ledger.underWay.length;
    if (!this.isUsable(lemma) || nesting > 4 + this.effort) return false;

    const attempt = { uses: this.ledger.begin(lemma), goalsLeft: 30 * 3 ** this.effort };
    const start = unfold(goalOf(lemma.statement, this.setting), 0, this.setting);
    const outcome = await this.take(start, this.allowance(lemma.statement), attempt);

    if (typeof outcome === "object") this.ledger.succeed(lemma, outcome);
    else this.ledger.fail(lemma);

    // Inside another proof, a lemma may fail only because it must not use that proof's lemma.
    if (outcome === "invalid") lemma.isRefuted = true;
    if (outcome === "stuck") (nesting === 0 ? this.failed : this.failedInside).add(lemma);
    if (nesting === 0) this.failedInside.clear();
    return typeof outcome === "object";
  }

  /** Records the uses, and proves the lemmas. On failure, the caller drops what was recorded. */
  private async use(uses: readonly LemmaUse[], attempt: Attempt): Promise<boolean> {
    for (const use of uses) {
      if (!this.ledger.admits([use], this.setting.budget)) return false;

      attempt.uses.push(use);
      if (!(await this.establish(use.lemma))) return false;
    }
    return true;
  }

  private async take(step: Step, allowance: Allowance, attempt: Attempt): Promise<Outcome> {
    const mark = attempt.uses.length;
    const derivations: Derivation[] = [];
    let failure: Outcome | undefined = (await this.use(step.uses, attempt)) ? undefined : "stuck";

    for (const goal of failure === undefined ? step.goals : []) {
      const outcome = await this.prove(goal, allowance, attempt);
      if (typeof outcome === "string") {
        failure = step.isInvertible ? outcome : "stuck";
        break;
      }
      derivations.push(outcome);
    }

    if (failure === undefined) return step.derive(derivations);
    attempt.uses.length = mark;
    return failure;
  }

  private async prove(goal: Goal, allowance: Allowance, attempt: Attempt): Promise<Outcome> {
    this.setting.budget.check();
    await this.setting.pause();
    if (goal.facts.plainlyImply(FALSE)) return ABSURD;

    const abbreviation = this.abbreviationIn(goal);
    if (abbreviation !== undefined)
      return this.take(unfold(goal, abbreviation, this.setting), allowance, attempt);
    if (attempt.goalsLeft-- <= 0) return "stuck";

    const findings: Findings = { demands: [], nearMisses: [], isExhaustive: true };
    const hasCalls = [...goal.parts.values()].some(({ atom }) => isPredicateAtom(atom));
    let closing = await this.close(goal, [], attempt, findings);

    let rules: Rule[] = [];
    if (closing === undefined && hasCalls) {
      rules = await this.rulesFor(goal);
      if (rules.length > 0) closing = await this.close(goal, rules, attempt, findings);
    }
    if (closing !== undefined) return closing;
    if (await goal.facts.imply(FALSE)) return ABSURD;

    const conditions = this.conditionsToSplit(goal, findings);
    const hypotheses = [...this.ledger.underWay.slice(-1), ...this.given].filter(
      (one) => !ruleOf(one),
    );
    const { predicates, isUsable } = this;
    const situation = {
      demands: findings.demands,
      conditions,
      hypotheses,
      rules,
      predicates,
      isUsable,
    };

    const outcome = await this.advance(
      new Strategy(goal, situation, this.setting),
      allowance,
      attempt,
    );
    if (outcome !== undefined) return outcome;
    return !hasCalls && findings.isExhaustive && undecidedAliases(goal).length === 0
      ? "invalid"
      : "stuck";
  }

  /** A call of a predicate with one case and no recursion. */
  private abbreviationIn({ parts }: Goal): number | undefined {
    return [...parts].find(([, { atom }]) => {
      return (
        isPredicateAtom(atom) &&
        !isRecursive(atom.symbol) &&
        readCases(atom.symbol, this.setting.budget).length <= 1
      );
    })?.[0];
  }

  /** `undefined` if there is no step to take. */
  private async advance(
    strategy: Strategy,
    allowance: Allowance,
    attempt: Attempt,
  ): Promise<Outcome | undefined> {
    if (allowance.steps <= 0) return "stuck";

    const steps = allowance.steps - 1;
    const forced = strategy.forcedStep();
    if (forced !== undefined) return this.take(forced, { ...allowance, steps }, attempt);

    const taken = new Set<Step>();
    let { detours } = allowance;

    for await (const step of strategy.steps()) {
      if (
        step === undefined ||
        taken.has(step) ||
        !this.ledger.admits(step.uses, this.setting.budget)
      )
        continue;
      taken.add(step);

      const branchings = allowance.branchings - (openGoals(step).length > 1 ? 1 : 0);
      if (branchings < 0) return "stuck";

      const outcome = await this.take(step, { steps, branchings, detours }, attempt);
      if (outcome !== "stuck") return outcome;

      const hadLemmas = step.uses.every(({ lemma }) => this.isUsable(lemma));
      if ((hadLemmas && --detours < 0) || attempt.goalsLeft <= 0) break;
    }
    return taken.size > 0 ? "stuck" : undefined;
  }

  private async rulesFor({ parts, conclusion }: Goal): Promise<Rule[]> {
    const sources = new Set(
      callsIn({ atoms: [...parts.values()].map(({ atom }) => atom) }).map(({ symbol }) => symbol),
    );
    const lemmas = new Set([...this.ledger.underWay.toReversed(), ...this.given]);

    for (const target of predicatesIn(conclusion.flatMap(({ atoms }) => atoms))) {
      for (const source of sources) {
        for (const lemma of await absorptions(source, target, this.setting)) lemmas.add(lemma);
      }
    }
    return [...lemmas].filter(this.isUsable).flatMap((lemma) => ruleOf(lemma) ?? []);
  }

  private async close(
    goal: Goal,
    lemmas: readonly Rule[],
    attempt: Attempt,
    findings: Findings,
  ): Promise<Derivation | undefined> {
    const mostSteps = 300 * 3 ** this.effort + 40 * goal.parts.size;

    for (const [disjunct, heap] of goal.conclusion.entries()) {
      const matcher = new Matcher(goal, { lemmas, mostSteps }, this.setting.budget);

      for (const match of matcher.matches(heap)) {
        if (!(await this.accept(match, goal, attempt, findings))) continue;

        const terms = heap.witnesses.map(match.unifier.resolve);
        return foldsOf(match, match.outermost, goal, (atoms) => ({
          rule: "close",
          disjunct,
          terms,
          atoms,
        }));
      }

      findings.isExhaustive &&= matcher.isExhaustive;
      for (const demand of matcher.demands.values()) findings.demands.push(demand);
    }
    return undefined;
  }

  private async accept(
    match: Match,
    goal: Goal,
    attempt: Attempt,
    findings: Findings,
  ): Promise<boolean> {
    const uses = lemmaUses(match, goal);
    if (
      !uses.every(({ lemma }) => this.isUsable(lemma)) ||
      !this.ledger.admits(uses, this.setting.budget)
    )
      return false;

    const obligations = obligationsOf(match);
    if (!(await goal.facts.imply(and(obligations)))) {
      findings.nearMisses.push(obligations.filter((one) => !goal.facts.plainlyImply(one)));
      return false;
    }

    const mark = attempt.uses.length;
    if (await this.use(uses, attempt)) return true;

    attempt.uses.length = mark;
    return false;
  }

  /** An alias is split off by itself, so that it can be substituted. */
  private async *conditionsToSplit(
    { facts }: Goal,
    { nearMisses }: Findings,
  ): AsyncGenerator<Term> {
    for (const conditions of nearMisses.toSorted((one, other) => one.length - other.length)) {
      const all = normalise(and(conditions));
      if (!(await facts.imply(not(all)))) yield conditions.find(isLocationDisequation) ?? all;
    }
  }
}
