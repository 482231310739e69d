/**
 * Several views of one heap, such as a heap list and a free list that runs through it. Rounds of growing
 * size look for a refutation and for a model in turn. See docs/addresses.md.
 *
 * It is not complete. A list is followed for a few steps, unless its pieces meet as they are written,
 * and an existential that nothing fixes is tried at a few values. A counter in the state is not added
 * up across segments, and no order between nodes is derived from the guard of a linked list.
 */
import { checkModel } from "../../../evidence/evaluator.js";
import type { Budget } from "../../../logic/budget.js";
import { and, or } from "../../../logic/builders.js";
import { constantsOfDefinitions, reachableDefinitions } from "../../../logic/call-graph.js";
import { isNil, nil, type Term, type Variable } from "../../../logic/terms.js";
import { freeVariables } from "../../../logic/traversal.js";
import { incomplete, outsideFragment, REFUTED, satisfiable } from "../../../logic/verdict.js";
import { DECLINED, startSearch, type Verdict } from "../../../logic/verdict.js";
import type { Context, Plugin, Query } from "../../plugin.js";
import { type Conjunction, needsViews, readConjunctions } from "./conjunctions.js";
import { Encoding } from "./encoding.js";
import { Given } from "./given.js";
import { limitNodes, modelReader } from "./models.js";
import type { Gait } from "./walks.js";
import { Wanted } from "./wanted.js";

const FIRST_TURN_MILLISECONDS = 4000;

interface Round extends Gait {
  /** Universal facts are also stated of every constant, and of the successors of the named nodes. */
  readonly isWide?: boolean;
  /** If set, the round looks for a model with at most so many nodes in each asserted atom. */
  readonly nodes?: number;
}

const ROUNDS: readonly Round[] = [
  { steps: 2, guesses: 3, takesPlainPaths: true },
  { steps: 3, guesses: 3, takesPlainPaths: true, nodes: 1 },
  { steps: 3, guesses: 4, takesPlainPaths: true, isWide: true },
  { steps: 4, guesses: 4, takesPlainPaths: true, nodes: 2 },
  { steps: 4, guesses: 6 },
  { steps: 6, guesses: 6, nodes: 2 },
  { steps: 6, guesses: 12, isWide: true },
  { steps: 8, guesses: 12, nodes: 4 },
];

export const viewsPlugin: Plugin = {
  async solve(query, context) {
    const { budget, problem } = context;
    if (query.layers.length !== 1) return outsideFragment("views are related only in one layer");

    const { asserted, denied } = problem.sides(budget);
    const left = readConjunctions(and(asserted), false, budget);
    const right = readConjunctions(or(denied), true, budget);
    if (![...left, ...right].some((one) => needsViews(one, context))) return DECLINED;

    const search = new Rounds(left, right, query, context);
    return startSearch((turn) => search.run(turn), FIRST_TURN_MILLISECONDS, budget);
  },
};

/** A round that is cut short starts again, and refuted cases stay refuted. */
class Rounds {
  private round = 0;
  private readonly open: Set<Conjunction>;
  private readonly constants: ReadonlySet<Variable>;

  constructor(
    left: readonly Conjunction[],
    private readonly right: readonly Conjunction[],
    private readonly query: Query,
    private readonly context: Context,
  ) {
    const { assertions, layers } = query;
    this.open = new Set(left);
    this.constants = new Set([
      ...freeVariables(assertions),
      ...constantsOfDefinitions(reachableDefinitions(assertions)),
      nil(layers[0].location),
    ]);
  }

  async run(budget: Budget): Promise<Verdict> {
    for (; this.round < ROUNDS.length && this.open.size > 0; this.round++) {
      for (const left of this.open) {
        const verdict = await this.attempt(left, ROUNDS[this.round], budget);
        this.context.trace.prover?.(`views, round ${this.round}: ${verdict?.answer ?? "open"}`);
        if (verdict?.answer === "sat") return verdict;
        if (verdict?.answer === "unsat") this.open.delete(left);
      }
    }
    return this.open.size === 0 ? REFUTED : incomplete("the views gave no refutation and no model");
  }

  private async attempt(
    left: Conjunction,
    round: Round,
    budget: Budget,
  ): Promise<Verdict | undefined> {
    const { assertions, layers } = this.query;
    const { decide } = this.context;
    const encoding = new Encoding(layers[0], budget);
    const given = this.encode(left, round, encoding, budget);

    if (round.nodes === undefined) {
      const { answer } = await decide(encoding.facts, budget);
      return answer === "unsat" ? REFUTED : undefined;
    }

    const readModel = modelReader(given, this.constants, encoding);
    const verdict = await decide(encoding.facts, budget);
    if (verdict.answer !== "sat") return undefined;

    const model = readModel(await verdict.model(budget));
    const check = await checkModel(assertions, { model, layers, decide, budget });
    return check.outcome === "holds" ? satisfiable(model) : undefined;
  }

  private encode(left: Conjunction, round: Round, encoding: Encoding, budget: Budget): Given {
    const scope = { ...this.context, budget };
    const given = new Given(left, encoding, scope);
    const named = [...encoding.terms];
    const locations: Term[] = [...freeVariables([...left.pure, ...left.views.flat()])].filter(
      (one) => one.sort === encoding.layer.location && !isNil(one),
    );

    const wanted = new Wanted(
      given,
      [...new Set([...named, ...locations])],
      round,
      encoding,
      scope,
    );
    for (const conjunction of this.right) wanted.deny(conjunction);

    if (round.isWide) {
      const successors = given.segments.flatMap(({ nodeAt }) =>
        named.map((one) => nodeAt(one).next),
      );
      for (const location of [...locations, ...successors]) encoding.note(location);
    }
    if (round.nodes !== undefined) limitNodes(given, round.nodes, encoding);

    encoding.instantiate();
    return given;
  }
}
