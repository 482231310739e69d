/**
 * Models on a heap with shares. Each outline of the assertions is tried with each way for its atoms
 * to overlap. That fixes the cells' addresses, and the evaluator then gives the condition on all else:
 * dangling pointers, data and fractions. See docs/overlaid.md.
 */
import { checkModel } from "../../evidence/evaluator.js";
import { Scope, World } from "../../evidence/model/scope.js";
import { WHOLE } from "../../logic/fractions.js";
import { type Outline, Outliner } from "../../evidence/model/shares/outlines.js";
import type { Budget } from "../../logic/budget.js";
import { and, equal, not } from "../../logic/builders.js";
import { EMPTY_MODEL, type Model } from "../../logic/model.js";
import type { Query } from "../../logic/query.js";
import type { Term, Variable } from "../../logic/terms.js";
import type { Decider } from "../../logic/verdict.js";
import { CHECK_MILLISECONDS, valuationOf } from "../data.js";
import { constantsOf } from "../search-space.js";
import { ask, type Work } from "../work.js";
import { hasPlainAddress, isSymmetric } from "./exhaustion.js";
import { Layout } from "./layout.js";
import { isHeap, overlapIn } from "./overlaps.js";

/** Ways to overlap that are tried for one outline. */
const MOST_OVERLAPS = 64;

/** How often other values are tried when the evaluator finds a fault that the condition did not foresee. */
const MOST_ATTEMPTS = 3;

export class SharedModelSearch {
  /** Whether all that has been tried is known to have no model. */
  isExhaustive: boolean;

  private readonly constants: readonly Variable[];

  constructor(
    private readonly query: Query,
    private readonly decide: Decider,
    private readonly budget: Budget,
  ) {
    this.constants = constantsOf(query.assertions, query);
    this.isExhaustive = isSymmetric(query);
  }

  /** `null` if there are finitely many outlines, and none gave a model. */
  *search(): Work<Model | null> {
    const { assertions, layers } = this.query;
    const scope = new Scope(new World(EMPTY_MODEL, this.budget).leaving([])).declare(
      this.constants,
    );

    for (let limit = 0; ; limit++) {
      const outliner = new Outliner(layers, limit);

      for (const outline of outliner.outlinesOf(and(assertions), WHOLE, scope)) {
        yield;
        const model =
          outline && outliner.isNew(outline) ? yield* this.tryOverlaps(outline) : undefined;
        if (model !== undefined) return model;
      }
      if (!outliner.isCutShort) return null;
    }
  }

  private *tryOverlaps({ scope, stakes: written }: Outline): Work<Model | undefined> {
    const stakes = written.map(({ location, end, content, amount }) => ({
      location: scope.reduce(location),
      end: end && scope.reduce(end),
      content: scope.reduce(content),
      amount: scope.reduce(amount),
    }));
    const bindings = this.constants.map((constant) => equal(constant, scope.reduce(constant)));
    const facts = [...bindings, ...scope.constraints, ...isHeap(stakes)];
    const untried: Term[] = [];

    while (untried.length < MOST_OVERLAPS) {
      const sample = yield* this.solve([...facts, ...untried]);
      if (sample === undefined) return undefined;
      this.isExhaustive &&= stakes.every(hasPlainAddress);

      const model = yield* this.tryLayout(
        new Layout(this.query, stakes, sample, this.budget),
        facts,
      );
      if (model !== undefined) return model;

      const overlap = overlapIn(new Scope(new World(sample, this.budget)), stakes, this.query);
      if (overlap.length === 0) return undefined;
      untried.push(not(and(overlap)));
    }

    this.isExhaustive = false;
    return undefined;
  }

  private *tryLayout(layout: Layout, facts: readonly Term[]): Work<Model | undefined> {
    const { query, decide } = this;
    const formulas = layout.conditions(facts, this.constants);

    for (let attempt = 0; formulas !== undefined && attempt < MOST_ATTEMPTS; attempt++) {
      const valuation = yield* this.solve(formulas);
      if (valuation === undefined) break;
      this.isExhaustive = false;

      const model = yield* ask((budget) => {
        return budget.turn(CHECK_MILLISECONDS, async (turn) => {
          const context = { layers: query.layers, decide, budget: turn };
          const model = await layout.modelFor({ ...context, model: valuation });
          const check = await checkModel(query.assertions, { ...context, model });
          return check.outcome === "holds" ? model : undefined;
        });
      });
      if (model !== undefined) return model;

      formulas.push(layout.otherThan(valuation));
    }
    return undefined;
  }

  private solve(formulas: readonly Term[]): Work<Model | undefined> {
    return ask(async (budget) => {
      let isRefuted = false;
      const decide: Decider = async (...question) => {
        const verdict = await this.decide(...question);
        isRefuted = verdict.answer === "unsat";
        return verdict;
      };

      const valuation = await valuationOf(formulas, decide, budget);
      this.isExhaustive &&= valuation !== undefined || isRefuted;
      return valuation;
    });
  }
}
