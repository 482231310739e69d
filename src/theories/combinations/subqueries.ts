/** The queries of one round. Each gets a slice of time, since the other plugins may never stop. */
import type { Budget } from "../../logic/budget.js";
import { and } from "../../logic/builders.js";
import type { Layer } from "../../logic/model.js";
import type { Term } from "../../logic/terms.js";
import { type Decider, incomplete, type Verdict } from "../../logic/verdict.js";
import type { Context, Query } from "../plugin.js";

const own = new WeakSet<Query>();

/** Whether the query is one of these, which this plugin must leave to the others. */
export function isSubquery(query: Query): boolean {
  return own.has(query);
}

export class Subqueries {
  /** Whether longer slices could give more. */
  wasCutShort = false;
  readonly decide: Decider;
  private readonly verdicts = new Map<Term, Verdict>();

  constructor(
    readonly layers: readonly Layer[],
    private readonly context: Context,
    private readonly milliseconds: number,
    readonly budget: Budget,
  ) {
    this.decide = context.decide;
  }

  async solve(assertions: readonly Term[]): Promise<Verdict> {
    const key = and(assertions);
    const verdict =
      this.verdicts.get(key) ?? (await this.dispatch({ assertions, layers: this.layers }));
    this.verdicts.set(key, verdict);
    return verdict;
  }

  private async dispatch(query: Query): Promise<Verdict> {
    own.add(query);
    const verdict = await this.budget.turn(this.milliseconds, (slice) =>
      this.context.solve(query, slice),
    );

    this.wasCutShort ||= verdict === undefined;
    return verdict ?? incomplete("a search used up its share of the time");
  }
}
