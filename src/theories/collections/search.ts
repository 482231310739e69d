/**
 * Decides a reduction. A remainder with a small exact distribution costs nothing more. Any other is
 * closed in on from both sides: lemmas about its shares can refute the query, and a distribution with few
 * regions can satisfy it. The side that has used less time takes the next step.
 */
import type { Backend } from "../../backend/backend.js";
import type { Budget } from "../../logic/budget.js";
import { atMost } from "../../logic/builders.js";
import { INT } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { integer } from "../../logic/values.js";
import { incomplete, type Unknown } from "../../logic/verdict.js";
import { workDone } from "../../logic/work-clock.js";
import type { Distribution, Remainder } from "./cardinality.js";
import { CuttingPlanes } from "./cutting-planes.js";
import { smallExactDistribution } from "./exact-distributions.js";
import { regionDistribution, sufficientRegions } from "./free-regions.js";
import type { Reduced, Reduction } from "./reduction.js";
import {
  LARGEST_ROUTINE_MODEL,
  type Solution,
  solutionOf,
  solveFor,
  unknownsOf,
} from "./solution.js";
import { persist, race, type Steps, type Turn } from "./turns.js";

/** An answer comes with the plain formulas that settled it, which have that same answer. */
export type Outcome = ((Solution | { readonly answer: "unsat" }) & Settled) | Unknown;

interface Settled {
  readonly formulas: readonly Term[];
}

function refuted(formulas: readonly Term[]): Outcome {
  return { answer: "unsat", formulas };
}

/** A step may take this long, or as long as all steps before it. */
const SHORTEST_TURN_MILLISECONDS = 500;
const MOST_FREE_REGIONS = 256;

const SMALL_NUMBER = integer(200);
const SHRINKING_MILLISECONDS = 250;

/** One side of the search. It returns nothing if it can do no more. */
type Side = Steps<Outcome | undefined>;

export async function search(
  reduction: Reduction,
  backend: Backend,
  budget: Budget,
): Promise<Outcome> {
  const sketch = reduction.sketch();
  if (sketch && (await backend.check(sketch, budget)).answer === "unsat") return refuted(sketch);

  if (reduction.needsRoom) {
    // Room between cuts takes quadratically many cardinalities, and seldom matters.
    const outcome = await new Search(reduction.reduce(false), backend, budget).amongNamed(budget);
    if (outcome !== undefined) return outcome;
  }
  return new Search(reduction.reduce(true), backend, budget).run(budget);
}

class Search {
  private readonly formulas: readonly Term[];
  private readonly exact = new Map<Remainder, Distribution>();
  private readonly open: CuttingPlanes[] = [];

  constructor(
    { formulas, remainders }: Reduced,
    private readonly backend: Backend,
    budget: Budget,
  ) {
    for (const remainder of remainders) {
      const distribution = smallExactDistribution(remainder, budget);
      if (distribution === undefined) this.open.push(new CuttingPlanes(remainder, backend, budget));
      else this.exact.set(remainder, distribution);
    }
    this.formulas = [
      ...formulas,
      ...[...this.exact.values()].flatMap((distribution) => distribution.formulas),
    ];
  }

  /** Looks for a model with no unnamed element, which needs no room, and for an easy refutation. */
  async amongNamed(budget: Budget): Promise<Outcome | undefined> {
    const relaxed = await this.backend.check(this.relaxation(), budget);
    if (relaxed.answer === "unsat") return refuted(this.relaxation());

    const outcome = await this.withRegions(0, budget);
    return outcome.answer === "sat" && outcome.population === 0n ? outcome : undefined;
  }

  async run(budget: Budget): Promise<Outcome> {
    if (this.open.length === 0) return this.withRegions(0, budget);

    const relaxed = await this.backend.check(this.relaxation(), budget);
    if (relaxed.answer !== "sat")
      return relaxed.answer === "unsat" ? refuted(this.relaxation()) : relaxed;

    const started = workDone();
    const turn: Turn = (work) => {
      return budget.turn(Math.max(SHORTEST_TURN_MILLISECONDS, workDone() - started), work);
    };

    const outcome = await race(
      { regions: this.addRegions(turn), cuts: this.addCuts(turn) },
      budget,
    );
    return (
      outcome ??
      incomplete("the cardinalities have no model with few regions, and no linear refutation")
    );
  }

  private async *addRegions(turn: Turn): Side {
    const sufficient = Math.max(...this.open.map(({ remainder }) => sufficientRegions(remainder)));

    for (let regions = 1; regions <= MOST_FREE_REGIONS;) {
      const outcome = await turn((budget) => this.withRegions(regions, budget));
      if (outcome?.answer === "sat" || (outcome && regions >= sufficient)) return outcome;

      if (regions < sufficient) regions *= 2;
      yield;
    }
    return undefined;
  }

  /** Cuts off solutions of the relaxation, until it has none or the columns cover one. */
  private async *addCuts(turn: Turn): Side {
    const shares = this.open.flatMap((planes) => planes.shares);

    for (let isExcluded = true; isExcluded;) {
      const valueOf = yield* persist(turn, (budget) =>
        solveFor(shares, this.relaxation(), this.backend, budget),
      );
      if (typeof valueOf !== "function")
        return valueOf.answer === "unsat" ? refuted(this.relaxation()) : undefined;

      isExcluded = false;
      for (const planes of this.open) {
        if (yield* planes.exclude(planes.shares.map(valueOf), turn)) isExcluded = true;
      }
    }

    const outcome = yield* persist(turn, (budget) => this.withRegions(0, budget));
    return outcome.answer === "sat" ? outcome : undefined;
  }

  private relaxation(): Term[] {
    return [...this.formulas, ...this.open.flatMap(({ lemmas }) => lemmas)];
  }

  private async withRegions(most: number, budget: Budget): Promise<Outcome> {
    const distributions = new Map(this.exact);
    let formulas = this.relaxation();

    for (const { remainder, columns } of this.open) {
      const freeRegions = Math.min(most, sufficientRegions(remainder));
      const distribution = regionDistribution(
        remainder,
        { freeRegions, columns, isNonlinear: false },
        budget,
      );
      distributions.set(remainder, distribution);
      formulas = formulas.concat(distribution.formulas);
    }

    const verdict = await this.backend.check(formulas, budget);
    if (verdict.answer !== "sat") return verdict.answer === "unsat" ? refuted(formulas) : verdict;

    const solution = await solutionOf(verdict, distributions, budget);
    const isLarge = solution.population > LARGEST_ROUTINE_MODEL;
    const smaller = isLarge ? await this.smallSolution(formulas, distributions, budget) : undefined;
    return { ...(smaller ?? solution), formulas };
  }

  /** A backend picks large numbers for no reason, and only a small model gets checked. */
  private async smallSolution(
    formulas: readonly Term[],
    distributions: Solution["distributions"],
    budget: Budget,
  ): Promise<Solution | undefined> {
    const numbers = unknownsOf(distributions).filter(({ sort }) => sort === INT);
    const bounded = [...formulas, ...numbers.map((number) => atMost(number, SMALL_NUMBER))];

    return budget.turn(SHRINKING_MILLISECONDS, async (turn) => {
      const verdict = await this.backend.check(bounded, turn);
      return verdict.answer === "sat" ? solutionOf(verdict, distributions, turn) : undefined;
    });
  }
}
