/** Samples, unfolding and induction, cheapest first, in turns that can be lengthened. */
import type { Hints } from "../../evidence/proof/proof.js";
import { isSpatial, type Term } from "../../logic/terms.js";
import type { Verdict } from "../../logic/verdict.js";
import type { Context, Query } from "../plugin.js";
import { InductionSearch, type Refutation } from "./induction.js";
import { LIMITS } from "./tuning.js";
import { UnfoldingSearch } from "./unfolding.js";

export type Finding = Verdict | Hints | Refutation | undefined;

interface Stage {
  /** Its part of a turn, where that of induction is 1. */
  readonly weight: number;
  run(context: Context): Promise<Finding>;
}

export class Search {
  /** Those that have not run to their end. Induction keeps its lemmas from one turn to the next. */
  private readonly stages: Set<Stage>;

  constructor(
    query: Query,
    literals: readonly Term[],
    private readonly context: Context,
  ) {
    const hasHeap = query.assertions.some(isSpatial);
    const rounds = context.isSubquery ? LIMITS.sideConditionRounds : LIMITS.rounds;
    const unfolding = (within: Context): UnfoldingSearch =>
      new UnfoldingSearch(query, literals, within, !hasHeap);
    const induct = async (within: Context): Promise<Finding> => {
      const prover = new InductionSearch(literals, within);
      return (await prover.recall()) ?? prover.run();
    };

    this.stages = new Set<Stage>([
      { weight: 1 / 16, run: (within) => unfolding(within).sample() },
      { weight: 1 / 4, run: (within) => unfolding(within).run(LIMITS.earlyRounds) },
      { weight: 1, run: induct },
    ]);
    if (!hasHeap)
      this.stages.add({ weight: 1 / 4, run: (within) => unfolding(within).run(rounds) });
  }

  get isOver(): boolean {
    return this.stages.size === 0;
  }

  /** No stage gets more than this share of the budget that is left. */
  async turn(milliseconds: number, share: number): Promise<Finding> {
    for (const stage of this.stages) {
      const portion = { milliseconds: stage.weight * milliseconds, share };
      const found = await this.context.budget.turn(portion, async (budget) => {
        const finding = await stage.run({ ...this.context, budget });
        if (!budget.isExhausted) this.stages.delete(stage);
        return finding;
      });
      if (found !== undefined) return found;
    }
    return undefined;
  }

  /** The stages that were cut short, with no limit of their own. Induction comes first. */
  async finish(): Promise<Finding> {
    for (const stage of [...this.stages].sort((one, other) => other.weight - one.weight)) {
      const found = await stage.run(this.context);
      if (found !== undefined) return found;
    }
    return undefined;
  }
}
