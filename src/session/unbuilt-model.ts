/**
 * Values in a model that is too large to build. Each is pinned down by further checks of the query,
 * and stays a constraint of the later ones. So all values, and any model built later, agree.
 * A model whose rules have been checked has its values already.
 */
import { hasAbstractValue } from "../elaborate/abstract-values.js";
import type { Budget } from "../logic/budget.js";
import { and, atMost, equal, not } from "../logic/builders.js";
import { entryOf } from "../logic/containers.js";
import type { Model } from "../logic/model.js";
import type { RuleModel } from "../logic/rule-model.js";
import { BOOL, INT } from "../logic/sorts.js";
import { isSpatial, type Term } from "../logic/terms.js";
import { FALSE, integer, TRUE } from "../logic/values.js";
import type { Satisfiable } from "../logic/verdict.js";
import type { Query } from "../theories/plugin.js";
import type { LastCheck } from "./check-log.js";
import { check } from "./check.js";
import { contextFor, type Environment } from "./dispatch.js";
import { rulesOf, withoutReductions } from "./rule-models.js";

/** An integer is sought up to this many bits. */
const MOST_BITS = 256n;

/** Each check gets this many milliseconds of work, and a multiple of what the first took. */
const PATIENCE = { milliseconds: 500, factor: 4 };

interface Means {
  readonly environment: Environment;
  readonly budget: Budget;
}

const models = new WeakMap<LastCheck, UnbuiltModel>();

export function unbuiltModelOf(last: LastCheck): UnbuiltModel | undefined {
  const { answer, query, work } = last;
  if (answer.answer !== "sat" || !answer.isOversized) return undefined;

  const isChecked = answer.evidence === "model";
  return entryOf(models, last, () => new UnbuiltModel(answer, query, work, isChecked));
}

class UnbuiltModel {
  private readonly pinned = new Map<Term, Term>();
  private isBuilt = false;
  private knownRules?: RuleModel;

  /** `latest` is a verdict for the query with all that is pinned. */
  constructor(
    private latest: Satisfiable,
    private readonly query: Query,
    private readonly work: number,
    private readonly isChecked: boolean,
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
  async rules({ environment, budget }: Means): Promise<RuleModel | undefined> {
    if (this.knownRules || !this.latest.certificate) return this.knownRules;

    const context = contextFor(this.query, environment, budget);
    this.knownRules = await rulesOf(this.latest, context);
    if (this.knownRules || this.isChecked) return this.knownRules;

    const means = { environment: withoutReductions(environment), budget };
    const verdict = await this.solveWith(TRUE, means);
    return (this.knownRules = verdict && (await rulesOf(verdict, context)));
  }

  private get hasValues(): boolean {
    return this.isChecked || this.knownRules !== undefined;
  }

  /** A model with no cell, if it has the same values for these terms and is to be had. */
  async storeFor(terms: readonly Term[], means: Means): Promise<Model | undefined> {
    if (!this.hasValues || this.isBuilt || terms.some(isSpatial)) return undefined;
    return (await this.rules(means))?.store;
  }

  /** `undefined` if the model has to give them. */
  async values(terms: readonly Term[], means: Means): Promise<Term[] | undefined> {
    const isScalar = (term: Term): boolean => term.sort === INT || term.sort === BOOL;
    if (this.hasValues || this.isBuilt) return undefined;
    if (!terms.every(isScalar) || terms.some(hasAbstractValue)) return undefined;

    for (const term of terms) {
      if (this.pinned.has(term)) continue;

      const value = await (term.sort === INT
        ? this.integerFor(term, means)
        : this.truthFor(term, means));
      const verdict = value && (await this.solveWith(constraint(term, value), means));
      if (value === undefined || verdict === undefined) return undefined;

      this.pinned.set(term, value);
      this.latest = verdict;
    }
    return terms.map((term) => this.pinned.get(term)!);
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

  private async solveWith(formula: Term, means: Means): Promise<Satisfiable | undefined> {
    const pins = [...this.pinned].map(([term, value]) => constraint(term, value));
    const query = { ...this.query, assertions: [...this.query.assertions, ...pins, formula] };
    const turn = means.budget.part(PATIENCE.milliseconds + PATIENCE.factor * this.work);

    const answer = await check(query, { ...means.environment, logic: undefined }, turn);
    means.budget.check();
    return answer.answer === "sat" ? answer : undefined;
  }
}

function constraint(term: Term, value: Term): Term {
  if (term.sort !== BOOL) return equal(term, value);
  return value === TRUE ? term : not(term);
}
