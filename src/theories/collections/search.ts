/**
 * Decides a reduction. A remainder with a small exact layout costs nothing more. Any other is
 * closed in on from both sides: lemmas about its shares can refute the query, and a layout with few
 * regions can satisfy it. Each round allows more regions and more time.
 */
import type { Backend } from "../../backend/backend.js";
import type { Budget } from "../../logic/budget.js";
import type { Term } from "../../logic/terms.js";
import { incomplete, REFUTED, type Unknown, type Unsatisfiable } from "../../logic/verdict.js";
import type { Layout, Remainder } from "./cardinality.js";
import { CuttingPlanes } from "./cutting-planes.js";
import { regionLayout, sufficientRegions } from "./free-regions.js";
import { type Reduced, type Reduction, smallExactLayout } from "./reduction.js";
import { readNumbers, type Solution, solutionOf } from "./solution.js";

export type Outcome = Solution | Unsatisfiable | Unknown;

const FIRST_TURN_MILLISECONDS = 400;
const CUTS_IN_FIRST_ROUND = 8;
const ROUNDS = 9;

export async function search(
  reduction: Reduction,
  backend: Backend,
  budget: Budget,
): Promise<Outcome> {
  if (reduction.needsRoom) {
    // Room between cuts takes quadratically many cardinalities, and seldom matters.
    const outcome = await new Search(reduction.reduce(false), backend, budget).amongNamed(budget);
    if (outcome !== undefined) return outcome;
  }
  return new Search(reduction.reduce(true), backend, budget).run(budget);
}

class Search {
  private readonly formulas: readonly Term[];
  private readonly exact = new Map<Remainder, Layout>();
  private readonly open: CuttingPlanes[] = [];

  constructor(
    { formulas, remainders }: Reduced,
    private readonly backend: Backend,
    budget: Budget,
  ) {
    for (const remainder of remainders) {
      const layout = smallExactLayout(remainder, budget);
      if (layout === undefined) this.open.push(new CuttingPlanes(remainder, backend, budget));
      else this.exact.set(remainder, layout);
    }
    this.formulas = [...formulas, ...[...this.exact.values()].flatMap((layout) => layout.formulas)];
  }

  /** Looks for a model with no unnamed element where a layout is open, and for an easy refutation. */
  async amongNamed(budget: Budget): Promise<Outcome | undefined> {
    const relaxed = await this.backend.check(this.relaxation(), budget);
    if (relaxed.answer === "unsat") return REFUTED;

    const outcome = await this.withRegions(0, budget);
    return outcome.answer === "sat" ? outcome : undefined;
  }

  async run(budget: Budget): Promise<Outcome> {
    if (this.open.length === 0) return this.withRegions(0, budget);

    const relaxed = await this.backend.check(this.relaxation(), budget);
    if (relaxed.answer !== "sat") return relaxed.answer === "unsat" ? REFUTED : relaxed;

    for (let round = 0; round < ROUNDS; round++) {
      const outcome = await this.playRound(2 ** round, budget);
      if (outcome !== undefined) return outcome;
    }
    return incomplete("the cardinalities have no model with few regions, and no linear refutation");
  }

  private async playRound(effort: number, budget: Budget): Promise<Outcome | undefined> {
    const milliseconds = FIRST_TURN_MILLISECONDS * effort;
    const isExhaustive = this.open.every(({ remainder }) => sufficientRegions(remainder) <= effort);

    const outcome = await budget.turn(milliseconds, (turn) => this.withRegions(effort, turn));
    if (outcome?.answer === "sat" || (outcome?.answer === "unsat" && isExhaustive)) return outcome;

    return budget.turn(milliseconds, (turn) => this.cut(CUTS_IN_FIRST_ROUND * effort, turn));
  }

  private relaxation(): Term[] {
    return [...this.formulas, ...this.open.flatMap(({ lemmas }) => lemmas)];
  }

  private async withRegions(most: number, budget: Budget): Promise<Outcome> {
    const layouts = new Map(this.exact);
    let formulas = this.relaxation();

    for (const { remainder, columns } of this.open) {
      const freeRegions = Math.min(most, sufficientRegions(remainder));
      const layout = regionLayout(remainder, { freeRegions, columns, isNonlinear: false }, budget);
      layouts.set(remainder, layout);
      formulas = formulas.concat(layout.formulas);
    }

    const verdict = await this.backend.check(formulas, budget);
    if (verdict.answer === "sat") return solutionOf(verdict, layouts, budget);
    return verdict.answer === "unsat" ? REFUTED : verdict;
  }

  /** Cuts off solutions of the relaxation, until it has none or the columns cover one. */
  private async cut(mostCuts: number, budget: Budget): Promise<Outcome | undefined> {
    for (let cuts = 0; cuts < mostCuts; cuts++) {
      const verdict = await this.backend.check(this.relaxation(), budget);
      if (verdict.answer !== "sat") return verdict.answer === "unsat" ? REFUTED : verdict;

      const allShares = this.open.flatMap(({ shares }) => shares);
      const valueOf = await readNumbers(verdict, allShares, budget);

      let isExcluded = false;
      for (const planes of this.open) {
        if (await planes.exclude(planes.shares.map(valueOf), budget)) isExcluded = true;
      }
      if (!isExcluded) break;
    }

    const outcome = await this.withRegions(0, budget);
    return outcome.answer === "sat" ? outcome : undefined;
  }
}
