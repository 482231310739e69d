/**
 * Unfolding on demand (Suter, Köksal and Kuncak, SAS 2011). With the functions uninterpreted, the
 * unfoldings so far may refute the formulas. If not, a model is sought that needs no further call.
 */
import { checkModel } from "../../evidence/evaluator.js";
import type { Hints } from "../../evidence/proof/proof.js";
import { and, not } from "../../logic/builders.js";
import { doubtfulFunction } from "../../logic/consistency.js";
import type { Model } from "../../logic/model.js";
import type { Term } from "../../logic/terms.js";
import { uninterpreted } from "../../logic/uninterpreted.js";
import { satisfiable, type Satisfiable, type Verdict } from "../../logic/verdict.js";
import type { Context, Query } from "../plugin.js";
import { Expansion } from "./expansion.js";
import { Samples } from "./samples.js";

export class UnfoldingSearch {
  private readonly expansion: Expansion;
  private readonly seeksModels: boolean;
  private rounds = 0;
  private isOver = false;

  constructor(
    private readonly query: Query,
    private readonly literals: readonly Term[],
    private readonly context: Context,
    isWholeQuery: boolean,
  ) {
    this.expansion = new Expansion(literals, context.budget);
    this.seeksModels = isWholeQuery && doubtfulFunction(literals) === undefined;
  }

  /** A model among a few small values, which takes no backend. */
  async sample(): Promise<Satisfiable | undefined> {
    if (!this.seeksModels) return undefined;

    const formula = and(this.literals);
    const model = new Samples([formula], this.context.budget).counterexampleTo(not(formula));
    return model && this.check(model);
  }

  /** Goes on until this round. Hints are a refutation. */
  async run(lastRound: number): Promise<Satisfiable | Hints | undefined> {
    const { expansion } = this;

    for (; this.rounds < lastRound && !this.isOver; this.rounds++) {
      expansion.unfold();
      const fences = this.seeksModels ? expansion.fences : [];
      const fenced = await this.decide([...expansion.formulas, ...fences]);
      const found = await this.confirmed(fenced);
      if (found !== undefined) return found;

      const free =
        fenced.answer === "unsat" && fences.length > 0
          ? await this.decide(expansion.formulas)
          : fenced;
      if (free.answer === "unsat") return expansion.hints;
      this.isOver = expansion.isComplete || free.answer === "unknown";
    }
    return undefined;
  }

  /** The evaluator computes the functions by their definitions, whatever the model says of them. */
  private async check(model: Model): Promise<Satisfiable | undefined> {
    const { assertions, layers } = this.query;
    const { decide, budget } = this.context;
    const { outcome } = await checkModel(assertions, { model, layers, decide, budget });
    return outcome === "holds" ? satisfiable(model, "procedure") : undefined;
  }

  private async confirmed(verdict: Verdict): Promise<Satisfiable | undefined> {
    if (verdict.answer !== "sat" || !this.seeksModels) return undefined;
    return this.check(await verdict.model(this.context.budget));
  }

  private decide(formulas: readonly Term[]): Promise<Verdict> {
    return this.context.decide(uninterpreted(formulas), this.context.budget);
  }
}
