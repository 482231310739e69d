/**
 * A growing set of heap-free formulas, for searches that refine them model by model. It starts in
 * process, where whatever is not an equality is opaque. That is enough for most refutations, so the
 * decider is asked only from the moment that the caller needs a model that it can trust.
 */
import type { Budget } from "../logic/budget.js";
import { equal } from "../logic/builders.js";
import { valueOfConstant } from "../logic/model.js";
import { newVariable, type Term, type Variable } from "../logic/terms.js";
import { type Decider, REFUTED, type Unknown, type Unsatisfiable } from "../logic/verdict.js";
import { EqualitySolver, type Valuation } from "./equality-solver.js";

export class PureSolver {
  private inProcess: EqualitySolver | undefined;
  private readonly formulas: Term[] = [];
  /** A constant for each observed term, from which a decider's model gives the term's value. */
  private readonly names = new Map<Term, Variable>();

  constructor(
    private readonly decide: Decider,
    private readonly budget: Budget,
  ) {
    this.inProcess = new EqualitySolver(budget);
  }

  /** Whether valuations are real models, and not those of a relaxation. */
  get isExact(): boolean {
    return this.inProcess?.isExact ?? true;
  }

  becomeExact(): void {
    if (!this.isExact) this.inProcess = undefined;
  }

  assert(formula: Term): void {
    this.formulas.push(formula);
    this.inProcess?.assert(formula);
  }

  observe(term: Term): void {
    if (this.names.has(term)) return;

    this.names.set(term, term.kind === "variable" ? term : newVariable("observed", term.sort));
    this.inProcess?.observe(term);
  }

  /** The Boolean constants are a hint, as for `EqualitySolver.solve`. */
  async solve(
    preferablyFalse: readonly Variable[] = [],
  ): Promise<Valuation | Unsatisfiable | Unknown> {
    if (this.inProcess !== undefined) return this.inProcess.solve(preferablyFalse) ?? REFUTED;

    const names = [...this.names];
    const definitions = names.flatMap(([term, name]) => (term === name ? [] : equal(name, term)));
    const verdict = await this.decide([...this.formulas, ...definitions], this.budget);
    if (verdict.answer !== "sat") return verdict;

    const model = await verdict.model(this.budget);
    const values = new Map(names.map(([term, name]) => [term, valueOfConstant(model, name)]));
    return { values, model };
  }
}
