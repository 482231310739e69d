/**
 * The model evaluator: what a formula or a term, as the user wrote it, means in a model.
 *
 * The matcher turns a formula into a closed pure residual, nearly always `true` or `false`, and the
 * decider settles any other. Where the matcher has to cut a search short, a pessimistic run can
 * still show that the formula holds, and an optimistic one that it fails.
 */
import type { Budget } from "../logic/budget.js";
import { areIdentical } from "../logic/intern-table.js";
import type { Layer, Model } from "../logic/model.js";
import { unwind } from "../logic/recursion.js";
import { isSpatial, type Term } from "../logic/terms.js";
import { boolean } from "../logic/values.js";
import type { Decider } from "../logic/verdict.js";
import { Heap } from "./model/heap.js";
import { Matcher } from "./model/matcher.js";
import { HASTY, THOROUGH } from "./model/predicates.js";
import { eliminateQuantifiers } from "./model/quantifiers.js";
import { Residuals } from "./model/residuals.js";
import { replace } from "./model/rewriting.js";
import { Scope, World } from "./model/scope.js";
import { spatialFormulasIn } from "./model/shapes.js";
import { Undetermined } from "./model/undetermined.js";
import { faultOfHeap, faultOfValues } from "./model/well-formed.js";

export interface Evaluation {
  readonly model: Model;
  readonly layers: readonly Layer[];
  /** Trusted. It is asked only about what partial evaluation leaves. */
  readonly decide: Decider;
  readonly budget: Budget;
}

export type ModelCheck =
  | { readonly outcome: "holds" }
  | { readonly outcome: "fails"; readonly explanation: string }
  | { readonly outcome: "undetermined"; readonly explanation: string };

/** Matching a predicate takes memory quadratic in the size of the heap. */
export const MAXIMUM_CELLS = 30_000;

/** What each model has passed last. A search checks its candidates, and the session then asks again. */
const accepted = new WeakMap<Model, readonly (Term | Layer)[]>();

/** Whether the model is well formed and satisfies every assertion. May throw `BudgetExhausted`. */
export async function checkModel(
  assertions: readonly Term[],
  evaluation: Evaluation,
): Promise<ModelCheck> {
  const question = [...assertions, ...evaluation.layers];
  const earlier = accepted.get(evaluation.model);
  if (earlier !== undefined && areIdentical(earlier, question)) return { outcome: "holds" };

  const structure = structureOf(evaluation);
  if (typeof structure === "string") return { outcome: "fails", explanation: structure };

  let check: ModelCheck = { outcome: "holds" };
  for (const [position, assertion] of assertions.entries()) {
    const truth = await structure.truthOf(assertion);

    if (truth === false) {
      return { outcome: "fails", explanation: `assertion ${position + 1} is false in the model` };
    }
    if (truth !== true) check = { outcome: "undetermined", explanation: truth.message };
  }

  if (check.outcome === "holds") accepted.set(evaluation.model, question);
  return check;
}

/** The value of a term; `undefined` if it cannot be found, or if the model is not well formed. */
export async function evaluate(term: Term, evaluation: Evaluation): Promise<Term | undefined> {
  const structure = structureOf(evaluation);
  return typeof structure === "string" ? undefined : structure.valueOf(term);
}

/** Gives the fault of a model that is not well formed. */
function structureOf({ model, layers, decide, budget }: Evaluation): Structure | string {
  const fault = faultOfValues(model);
  if (fault !== undefined) return fault;

  const scope = new Scope(new World(model, budget));
  const cells = model.heap.map(({ location, content }) => {
    return { location: scope.reduce(location), content: scope.reduce(content) };
  });

  return (
    faultOfHeap(cells, layers, scope) ??
    new Structure(scope, new Heap(cells, layers), layers, new Residuals(scope.world, decide))
  );
}

/** A well-formed model, with what has been learnt about it. */
class Structure {
  private matcher: Matcher;

  constructor(
    private readonly scope: Scope,
    private readonly heap: Heap,
    private readonly layers: readonly Layer[],
    private readonly residuals: Residuals,
  ) {
    this.matcher = new Matcher(scope.world, layers, HASTY);
  }

  async truthOf(formula: Term): Promise<boolean | Undetermined> {
    if (this.heap.cells.length > MAXIMUM_CELLS && isSpatial(formula)) {
      return new Undetermined(`the heap has more than ${MAXIMUM_CELLS} cells`);
    }

    try {
      const truth = await this.truthWithinBounds(formula);
      if (typeof truth === "boolean" || !this.matcher.predicates.isOverdrawn) return truth;

      this.matcher = new Matcher(this.scope.world, this.layers, THOROUGH);
      return await this.truthWithinBounds(formula);
    } catch (error) {
      if (!(error instanceof Undetermined)) throw error;

      // The tables were left half filled.
      this.scope.world.callDepth = 0;
      this.matcher = new Matcher(this.scope.world, this.layers, HASTY);
      return error;
    }
  }

  private async truthWithinBounds(formula: Term): Promise<boolean | Undetermined> {
    const lowerBound = await this.bound(formula, false);
    if (lowerBound === true) return true;

    const { shortfall } = this.matcher;
    const upperBound = shortfall === undefined ? lowerBound : await this.bound(formula, true);
    if (upperBound === false) return false;

    return new Undetermined(shortfall ?? "a heap-free part of a formula could not be decided");
  }

  private bound(formula: Term, isOptimistic: boolean): Promise<boolean | undefined> {
    const place = { heap: this.heap, region: this.heap.whole, isOptimistic };
    return this.residuals.truthOf(unwind(this.matcher.condition(formula, this.scope, place)));
  }

  async valueOf(term: Term): Promise<Term | undefined> {
    const truths = new Map<Term, Term>();

    for (const formula of spatialFormulasIn([term])) {
      const truth = await this.truthOf(formula);
      if (truth instanceof Undetermined) return undefined;
      truths.set(formula, boolean(truth));
    }

    try {
      const residual = this.scope.reduce(replace(term, truths));
      return await this.residuals.valueOf(eliminateQuantifiers(residual, this.scope.world));
    } catch (error) {
      if (error instanceof Undetermined) return undefined;
      throw error;
    }
  }
}
