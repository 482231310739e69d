/**
 * Grows an unfolding tree where its models lead. A model that meets all invariants shows which
 * deferred calls matter, and those are unfolded. The next model keeps the same rules if it can, so
 * the search dives towards one derivation instead of widening. The oldest call is unfolded as well,
 * and from time to time the whole tree is asked for a finished derivation, so none is missed.
 */
import type { Invariants } from "../../analysis/invariants/invariant.js";
import { separate, withoutCalls } from "../../heap/heap.js";
import type { SymbolicProblem } from "../../heap/problem.js";
import type { Budget } from "../../logic/budget.js";
import { and, not } from "../../logic/builders.js";
import type { Heap } from "../../logic/heap.js";
import type { Model } from "../../logic/model.js";
import type { Term } from "../../logic/terms.js";
import {
  type Decider,
  incomplete,
  REFUTED,
  type Unknown,
  type Unsatisfiable,
  type Verdict,
} from "../../logic/verdict.js";
import { workDone } from "../../logic/work-clock.js";
import { type CallNode, type Selection, UnfoldingTree } from "./unfolding-tree.js";

const MOST_FORMULAS = 40_000;
const LEAST_SWEEP_MILLISECONDS = 300;

export interface Derivation {
  readonly answer: "sat";
  /** A heap with no call, which entails one of those that the search started from. */
  readonly heap: Heap;
  /** Values, also for the existentials, that meet the pure part and keep the cells apart. */
  readonly valuation: Model;
}

export type Outcome = Derivation | Unsatisfiable | Unknown;

export class UnfoldingSearch {
  private readonly tree: UnfoldingTree;
  /** The guards of the rules that the last model took. */
  private commitments: readonly Term[] = [];
  private sweepMilliseconds = 0;
  private diveMilliseconds = 0;

  /** A valuation has to meet only those pure conjuncts that `isKept` accepts. */
  constructor(
    problem: SymbolicProblem,
    invariants: Invariants,
    private readonly decide: Decider,
    budget: Budget,
    isKept: (conjunct: Term) => boolean = () => true,
  ) {
    this.tree = new UnfoldingTree(problem, invariants, isKept, budget);
  }

  /** A derivation that has not been given before. `unsat` means that there is no other. */
  async next(budget: Budget): Promise<Outcome> {
    while (this.tree.formulas.length < MOST_FORMULAS) {
      const verdict = (await this.sweep(budget)) ?? (await this.dive(budget));
      if (verdict.answer === "unsat") return REFUTED;
      if (verdict.answer === "unknown") return verdict;

      const valuation = await verdict.model(budget);
      const selection = this.tree.selectionIn(valuation);
      this.commitments = selection.instances.map(({ guard }) => guard);
      if (selection.openCalls.length === 0) return this.finish(selection, valuation);

      this.grow(selection.openCalls, budget);
    }
    return incomplete("unfolding found no model, and the invariants do not rule one out");
  }

  /** A model that defers nothing. Refuting that can be hard, so it shares the time with `dive`. */
  private async sweep(budget: Budget): Promise<Verdict | undefined> {
    const allowance = Math.max(LEAST_SWEEP_MILLISECONDS, this.diveMilliseconds);
    if (this.sweepMilliseconds > allowance) return undefined;

    const start = workDone();
    const isFinished = and([...this.tree.frontier].map(({ isDeferred }) => not(isDeferred)));
    const verdict = await budget.turn(allowance, (turn) => {
      return this.decide([...this.tree.formulas, isFinished], turn);
    });

    this.sweepMilliseconds += workDone() - start;
    return verdict?.answer === "sat" ? verdict : undefined;
  }

  /** Any model. The deeper half of the commitments is given up each time that they lead to none. */
  private async dive(budget: Budget): Promise<Verdict> {
    const start = workDone();

    for (let kept = this.commitments.length; ; kept = Math.floor(kept / 2)) {
      const commitment = and(this.commitments.slice(0, kept));
      const verdict = await this.decide([...this.tree.formulas, commitment], budget);
      if (verdict.answer !== "sat" && kept > 0) continue;

      this.diveMilliseconds += workDone() - start;
      return verdict;
    }
  }

  private grow(openCalls: readonly CallNode[], budget: Budget): void {
    const [oldest] = this.tree.frontier;
    if (!openCalls.includes(oldest)) this.tree.unfold(oldest);

    for (const node of openCalls) {
      budget.check();

      // A chain is followed ahead of the models, so a long list takes logarithmically many rounds.
      let calls = this.tree.unfold(node);
      for (let ahead = node.depth / 2; ahead >= 1 && calls.length === 1; ahead--) {
        budget.check();
        calls = this.tree.unfold(calls[0]);
      }
    }
  }

  private finish({ instances }: Selection, valuation: Model): Derivation {
    this.tree.formulas.push(not(and(this.commitments)));
    this.commitments = [];

    const heap = withoutCalls(separate(instances.map((instance) => instance.heap)));
    return { answer: "sat", heap, valuation };
  }
}
