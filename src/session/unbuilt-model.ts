/**
 * Values in a model that is too large to build. Each is pinned down by further checks of the query,
 * and stays a constraint of the later ones. So all values, and any model built later, agree.
 * Checked rules have the values of heap-free terms already, but do not tell what else holds of the heap.
 */
import { hasAbstractValue } from "../elaborate/abstract-values.js";
import { evaluate, MAXIMUM_CELLS } from "../evidence/evaluator.js";
import type { Budget } from "../logic/budget.js";
import { and, atMost, equal, not } from "../logic/builders.js";
import { withUniverses } from "../logic/collection-symbols.js";
import { entryOf } from "../logic/containers.js";
import type { Model } from "../logic/model.js";
import type { RuleModel } from "../logic/rule-model.js";
import { BOOL, INT } from "../logic/sorts.js";
import { isSpatial, type Term } from "../logic/terms.js";
import { FALSE, integer, TRUE } from "../logic/values.js";
import type { Satisfiable } from "../logic/verdict.js";
import type { Query } from "../theories/plugin.js";
import type { Answer, Definite } from "./answer.js";
import { checkerFor } from "./certified.js";
import type { LastCheck } from "./check-log.js";
import { contextFor, type Environment } from "./dispatch.js";
import { checkedRulesOf, withoutReductions } from "./rule-models.js";

/** An integer is sought up to this many bits. */
const MOST_BITS = 256n;

/** Each check gets this many milliseconds of work, and a multiple of what the first took. */
const PATIENCE = { milliseconds: 500, factor: 4 };

interface Means {
  readonly environment: Environment;
  readonly budget: Budget;
}

type Satisfied = Definite & Satisfiable;

const models = new WeakMap<LastCheck, UnbuiltModel>();

export function unbuiltModelOf(last: LastCheck): UnbuiltModel | undefined {
  const { answer, query, work } = last;
  if (answer.answer !== "sat" || !answer.isOversized) return undefined;
  return entryOf(models, last, () => new UnbuiltModel(answer, query, work));
}

class UnbuiltModel {
  private readonly pinned = new Map<Term, Term>();
  private isBuilt = false;
  /** The user has seen more of the rules than pins can say, so no other model may take their place. */
  private isFixed = false;
  private knownRules?: RuleModel;

  /** `latest` is a verdict for the query with all that is pinned. */
  constructor(
    private latest: Satisfied,
    private readonly query: Query,
    private readonly work: number,
  ) {}

  get verdict(): Satisfiable {
    const { latest } = this;
    const model: Satisfiable["model"] = async (budget) => {
      const built = await latest.model(budget);
      this.isBuilt = true;
      return built;
    };
    return { ...latest, model };
  }

  /** The model as checked rules, if it has some. From then on they give the values. */
  async rules(means: Means): Promise<RuleModel | undefined> {
    this.knownRules ??= await this.findRules(means);
    if (this.knownRules) this.isFixed = true;
    return this.knownRules;
  }

  /** A model with no cell, if it has the same values for these terms and is to be had. */
  async storeFor(terms: readonly Term[], means: Means): Promise<Model | undefined> {
    if (!this.hasStore || this.isBuilt || terms.some(isSpatial)) return undefined;
    return (await this.rules(means))?.store;
  }

  /** `undefined` if the model has to give them. */
  async values(terms: readonly Term[], means: Means): Promise<Term[] | undefined> {
    const isScalar = (term: Term): boolean => term.sort === INT || term.sort === BOOL;
    if (this.isBuilt || !terms.every(isScalar) || terms.some(hasAbstractValue)) return undefined;

    const values: Term[] = [];
    for (const term of terms) {
      const value = this.pinned.get(term) ?? (await this.valueFor(term, means));
      if (value === undefined) return undefined;
      values.push(value);
    }
    return values;
  }

  private get hasStore(): boolean {
    return this.latest.evidence === "model" || this.knownRules !== undefined;
  }

  /** They are checked with the pins, which a procedure may have solved for and then left out. */
  private async findRules({ environment, budget }: Means): Promise<RuleModel | undefined> {
    if (!this.latest.certificate) return undefined;

    const context = contextFor(this.queryWith(TRUE), environment, budget);
    const rules = await checkedRulesOf(this.latest, context);
    if (rules || this.hasStore) return rules;

    const means = { environment: withoutReductions(environment), budget };
    const verdict = await this.solveWith(TRUE, means);
    const found = verdict && (await checkedRulesOf(verdict, context));
    if (verdict && found) this.latest = verdict;
    return found;
  }

  private async valueFor(term: Term, means: Means): Promise<Term | undefined> {
    if (this.hasStore && !isSpatial(term)) return this.storedValue(term, means);

    const isEvaluable = (this.latest.mostUnfoldings ?? Infinity) <= MAXIMUM_CELLS;
    if (this.isFixed && isEvaluable) return undefined;

    const forced = this.hasStore ? await this.forcedTruth(term, means) : undefined;
    return forced ?? (this.isFixed ? undefined : this.chooseValue(term, means));
  }

  private async storedValue(term: Term, means: Means): Promise<Term | undefined> {
    const rules = (this.knownRules ??= await this.findRules(means));
    if (rules === undefined) return undefined;

    const { environment, budget } = means;
    const { decide } = contextFor(this.query, environment, budget);
    const model = withUniverses(rules.store);
    const value = await evaluate(term, { model, layers: this.query.layers, decide, budget });
    if (value !== undefined) this.pinned.set(term, value);
    return value;
  }

  /** The value that a formula has in all models with these pins, and so in the one that is kept. */
  private async forcedTruth(term: Term, means: Means): Promise<Term | undefined> {
    if (term.sort !== BOOL) return undefined;

    if ((await this.checkWith(not(term), means)).answer === "unsat") return TRUE;
    return (await this.checkWith(term, means)).answer === "unsat" ? FALSE : undefined;
  }

  /** Moves on to a model in which the term has the result as its value. */
  private async chooseValue(term: Term, means: Means): Promise<Term | undefined> {
    const value = await (term.sort === INT
      ? this.integerFor(term, means)
      : this.truthFor(term, means));
    const verdict = value && (await this.solveWith(constraint(term, value), means));
    if (value === undefined || verdict === undefined) return undefined;

    this.pinned.set(term, value);
    this.latest = verdict;
    this.knownRules = undefined;
    return value;
  }

  private async truthFor(formula: Term, means: Means): Promise<Term> {
    return (await this.solveWith(formula, means)) ? TRUE : FALSE;
  }

  /** Widens a range around 0 until it has a value, and halves it towards 0. */
  private async integerFor(term: Term, means: Means): Promise<Term | undefined> {
    const isWithin = async (low: bigint, high: bigint): Promise<boolean> => {
      const range = and([atMost(integer(low), term), atMost(term, integer(high))]);
      return (await this.solveWith(range, means)) !== undefined;
    };

    let bits = 1n;
    while (!(await isWithin(-(1n << bits), 1n << bits))) {
      if ((bits *= 2n) > MOST_BITS) return undefined;
    }

    let [tooSmall, size] = [-1n, 1n << bits];
    while (size - tooSmall > 1n) {
      const middle = (tooSmall + size) / 2n;
      if (await isWithin(-middle, middle)) size = middle;
      else tooSmall = middle;
    }
    return integer((await isWithin(size, size)) ? size : -size);
  }

  private async solveWith(formula: Term, means: Means): Promise<Satisfied | undefined> {
    const answer = await this.checkWith(formula, means);
    return answer.answer === "sat" ? answer : undefined;
  }

  private async checkWith(formula: Term, { environment, budget }: Means): Promise<Answer> {
    const check = checkerFor(environment.settings);
    const turn = budget.part(PATIENCE.milliseconds + PATIENCE.factor * this.work);

    const answer = await check(this.queryWith(formula), { ...environment, logic: undefined }, turn);
    budget.check();
    return answer;
  }

  private queryWith(formula: Term): Query {
    const pins = [...this.pinned].map(([term, value]) => constraint(term, value));
    return { ...this.query, assertions: [...this.query.assertions, ...pins, formula] };
  }
}

function constraint(term: Term, value: Term): Term {
  if (term.sort !== BOOL) return equal(term, value);
  return value === TRUE ? term : not(term);
}
