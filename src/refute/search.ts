/**
 * Models of a symbolic heap that also satisfy any other assertions, above all the counter-models of
 * an entailment. See docs/induction.md.
 */
import { setImmediate } from "node:timers/promises";
import type { Scope } from "../heap/definitions.js";
import type { Problem } from "../heap/problem.js";
import type { Budget } from "../logic/budget.js";
import type { Model } from "../logic/model.js";
import type { Query } from "../logic/query.js";
import {
  type Decider,
  incomplete,
  isRefusal,
  type Satisfiable,
  satisfiable,
  type Unknown,
} from "../logic/verdict.js";
import { Dives } from "./dives.js";
import { Enumeration } from "./enumeration.js";
import { Pruning } from "./pruning.js";
import { searchSpaceOf } from "./search-space.js";
import { Resumable } from "./work.js";

const SLICE_MILLISECONDS = 3;

/** Most counter-models are tiny, so the enumeration starts alone. */
const HEAD_START_MILLISECONDS = 6;

/** In its first round, it gets so many times as long as the dives. */
const FIRST_ROUND_WEIGHT = 8;

const NOTHING_LEFT = incomplete("no unfolding of the left side gave a counter-model");

interface Strategies {
  readonly enumerator: Enumeration;
  readonly enumeration: Resumable<Model | null>;
  readonly dives: Resumable<Model>;
}

export class CounterModelSearch {
  private strategies: Strategies | Unknown | undefined;

  constructor(
    private readonly query: Query,
    private readonly context: Scope & { readonly problem: Problem; readonly decide: Decider },
  ) {}

  /** It has not yet tried the smallest candidates of the left side, which refute most entailments that fail. */
  get isPromising(): boolean {
    const { strategies } = this;
    return (
      strategies === undefined || (!isRefusal(strategies) && strategies.enumerator.isInFirstRound)
    );
  }

  /**
   * A model that the evaluator has accepted, or `unknown` once there is nothing more to try. Throws
   * `BudgetExhausted` when the turn ends, and the next call goes on from there.
   */
  async run(budget: Budget): Promise<Satisfiable | Unknown> {
    // Reading cannot be resumed, so it may outlast a turn.
    this.strategies ??= this.start(this.context.budget);
    if (isRefusal(this.strategies)) return this.strategies;

    const { enumeration, dives } = this.strategies;
    for (;;) {
      const weight = this.isPromising ? FIRST_ROUND_WEIGHT : 1;
      const isBehind =
        weight * dives.milliseconds + HEAD_START_MILLISECONDS < enumeration.milliseconds;
      const model = await (isBehind ? dives : enumeration).advance(SLICE_MILLISECONDS, budget);
      if (model !== undefined) return model === null ? NOTHING_LEFT : satisfiable(model);

      // The engine frees weakly held terms only between tasks.
      await setImmediate();
    }
  }

  private start(budget: Budget): Strategies | Unknown {
    const space = searchSpaceOf(this.query, this.context.problem, this.context);
    if (isRefusal(space)) return space;

    const { decide, definitions } = this.context;
    const pruning = new Pruning(space, definitions);
    const enumerator = new Enumeration(space, decide, pruning);
    return {
      enumerator,
      enumeration: new Resumable(enumerator.search(), budget),
      dives: new Resumable(new Dives(space, decide, pruning).search(), budget),
    };
  }
}
