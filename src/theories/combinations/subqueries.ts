/** The queries of one round. Each gets a slice of time, since the other plugins may never stop. */
import type { Scope } from "../../heap/definitions.js";
import type { Budget } from "../../logic/budget.js";
import type { Layer } from "../../logic/model.js";
import type { Term } from "../../logic/terms.js";
import { type Decider, incomplete, type Verdict } from "../../logic/verdict.js";
import type { Context, Query } from "../plugin.js";

const own = new WeakSet<Query>();

/** Whether the query is one of these, which this plugin must leave to the others. */
export function isSubquery(query: Query): boolean {
  return own.has(query);
}

/** What has come of a query: a verdict, or else a slice of time that was too short. */
interface Trial {
  /** Kept, because the identifiers in the key last only as long as their terms. */
  readonly literals: readonly Term[];
  readonly verdict?: Verdict;
  readonly milliseconds?: number;
}

export type History = Map<string, Trial>;

export function keyOf(literals: readonly Term[]): string {
  return literals
    .map(({ id }) => id)
    .sort()
    .join();
}

export class Subqueries {
  /** Whether longer slices could give more. */
  wasCutShort = false;
  readonly decide: Decider;

  constructor(
    readonly layers: readonly Layer[],
    private readonly context: Context,
    private readonly history: History,
    private readonly milliseconds: number,
    readonly budget: Budget,
  ) {
    this.decide = context.decide;
  }

  get scope(): Scope {
    return { ...this.context, budget: this.budget };
  }

  async solve(literals: readonly Term[]): Promise<Verdict> {
    const earlier = this.history.get(keyOf(literals));
    const isSettled = earlier?.verdict !== undefined || earlier?.milliseconds === this.milliseconds;
    const trial = earlier && isSettled ? earlier : await this.dispatch(literals);

    this.history.set(keyOf(literals), trial);
    this.wasCutShort ||= trial.verdict === undefined;
    return trial.verdict ?? incomplete("a search used up its share of the time");
  }

  private async dispatch(literals: readonly Term[]): Promise<Trial> {
    const { layers, milliseconds, context, budget } = this;
    const query = { assertions: literals, layers };
    own.add(query);

    // A subquery cannot be resumed, so one that has started may outlast the turn of this plugin.
    budget.check();
    const verdict = await context.budget.turn(milliseconds, (slice) => context.solve(query, slice));
    return { literals, verdict, milliseconds };
  }
}
