/** The values of terms in one model, which may be extended by constants that name terms. */
import { evaluate } from "../../evidence/evaluator.js";
import { foldOperation } from "../../evidence/model/folding.js";
import { type Model, valueOfConstant } from "../../logic/model.js";
import { substitute } from "../../logic/substitution.js";
import { newVariable, type Term, type Variable } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { isValue, TRUE } from "../../logic/values.js";
import { GiveUp, incomplete, type Satisfiable } from "../../logic/verdict.js";
import type { BackendSatisfiable } from "../../backend/backend.js";
import { isPassedThrough } from "../../backend/passed-through.js";
import type { Workspace } from "../workspace.js";
import { decide } from "./pair.js";

export class Valuation {
  private readonly known = new Map<Term, Term>();
  private readonly meanings = new Map<Variable, Term>();
  private readonly folded = new Map<Term, Term>();
  private model: Model | undefined;

  private constructor(
    private readonly verdict: Satisfiable | BackendSatisfiable,
    private readonly workspace: Workspace,
  ) {}

  /** `undefined` if the formulas have no model. Gives up if that is not known. */
  static async of(formulas: readonly Term[], workspace: Workspace): Promise<Valuation | undefined> {
    const verdict = await decide(formulas, workspace);
    if (verdict.answer === "unknown") throw new GiveUp(verdict.reason);
    if (verdict.answer === "unsat") return undefined;

    const isBackends = isPassedThrough(verdict, formulas);
    return new Valuation(isBackends ? verdict.backendVerdict : verdict, workspace);
  }

  /** A new constant with the value of the term. */
  name(term: Term): Variable {
    const variable = newVariable("u", term.sort);
    this.meanings.set(variable, substitute(term, this.meanings));
    return variable;
  }

  /** Many terms at once cost a backend one round trip. */
  async values(terms: readonly Term[]): Promise<Term[]> {
    const open = [...new Set(terms)].filter((term) => !this.known.has(term));
    if (open.length > 0) {
      const found = await this.ask(open.map((term) => substitute(term, this.meanings)));
      open.forEach((term, index) => this.known.set(term, found[index]));
    }
    return terms.map((term) => this.known.get(term) as Term);
  }

  async value(term: Term): Promise<Term> {
    return this.known.get(term) ?? (await this.values([term]))[0];
  }

  async holds(formula: Term): Promise<boolean> {
    return (await this.value(formula)) === TRUE;
  }

  private async ask(terms: readonly Term[]): Promise<Term[]> {
    const { budget, layers, decide } = this.workspace;
    if ("values" in this.verdict) return this.verdict.values(terms, budget);

    const model = (this.model ??= await this.verdict.model(budget));
    const values: Term[] = [];
    for (const term of terms) {
      const folded = this.fold(term, model);
      const value = isValue(folded)
        ? folded
        : await evaluate(term, { model, layers, decide, budget });
      if (value === undefined) throw new GiveUp(incomplete("a term has no known value").reason);
      values.push(value);
    }
    return values;
  }

  /** Spares plain arithmetic the evaluator. */
  private fold(root: Term, model: Model): Term {
    const combine = (term: Term, operands: Term[]): Term => {
      if (term.kind === "variable") return valueOfConstant(model, term);
      const isReady = term.kind === "operation" && operands.every(isValue);
      return isReady ? foldOperation(term, operands, model) : term;
    };
    return foldTerm(root, combine, this.folded, (term) =>
      term.kind === "binder" ? term : undefined,
    );
  }
}
