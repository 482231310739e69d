/**
 * A model, made ready for questions.
 *
 * The matcher turns a formula into a closed pure residual, nearly always `true` or `false`, and the
 * decider settles any other. Where the matcher has to cut a search short, a pessimistic run can
 * still show that the formula holds, and an optimistic one that it fails.
 */
import type { Layer } from "../../logic/model.js";
import { type Recursion, unwind } from "../../logic/recursion.js";
import { hasShares } from "../../logic/shares.js";
import { isSpatial, type Term } from "../../logic/terms.js";
import { boolean } from "../../logic/values.js";
import { type Evaluation, MAXIMUM_CELLS } from "../evaluation.js";
import { invariantsFor } from "./invariants.js";
import type { Heap } from "./heap.js";
import { Matcher } from "./matcher.js";
import { HASTY, THOROUGH } from "./predicates.js";
import { eliminateQuantifiers } from "./quantifiers.js";
import { Residuals } from "./residuals.js";
import { replace } from "./rewriting.js";
import { Cut, heapOf, INSIDE_A_RUN } from "./runs.js";
import { Scope, World } from "./scope.js";
import { spatialFormulasIn } from "./shapes.js";
import type { Effort } from "./shares/matcher.js";
import { Undetermined } from "./undetermined.js";
import { faultOfHeap, faultOfRuns, faultOfShares, faultOfValues } from "./well-formed.js";

/** A formula that goes through a run cell by cell would cut it without end. */
const MOST_CUTS = 200;

/** In milliseconds of work. */
const INVARIANT_TURN = 500;

/** For predicates with shares. The smallest derivation is often all that is needed. */
const SHALLOW: Effort = { idleCalls: 4, calls: 20_000 };
const DEEP: Effort = { idleCalls: 200, calls: 20_000 };

/** Gives the fault of a model that is not well formed. */
export function structureOf({ model, layers, decide, budget }: Evaluation): Structure | string {
  const fault = faultOfValues(model);
  if (fault !== undefined) return fault;

  const scope = new Scope(new World(model, budget));
  const cells = model.heap.map(({ location, content, share }) => {
    return { location: scope.reduce(location), content: scope.reduce(content), share };
  });

  const { runs = [] } = model;

  return (
    faultOfShares([...cells, ...runs], layers) ??
    faultOfHeap(cells, layers, scope) ??
    faultOfRuns(runs, cells, layers, scope) ??
    new Structure(scope, heapOf(cells, runs, layers), layers, new Residuals(scope.world, decide))
  );
}

/** A well-formed model, with what has been learnt about it. */
class Structure {
  private matcher: Matcher;
  private cutCount = 0;

  constructor(
    private readonly scope: Scope,
    private heap: Heap,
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

      await this.learnInvariants(formula);
      this.matcher = new Matcher(this.scope.world, this.layers, THOROUGH);
      return await this.truthWithinBounds(formula);
    } catch (error) {
      if (!(error instanceof Undetermined || error instanceof Cut)) throw error;

      // The tables were left half filled.
      this.scope.world.callDepth = 0;
      this.matcher = new Matcher(this.scope.world, this.layers, HASTY);
      if (error instanceof Undetermined) return error;
      if (++this.cutCount > MOST_CUTS) return new Undetermined(INSIDE_A_RUN);

      this.heap = error.applyTo(this.heap, this.layers);
      return this.truthOf(formula);
    }
  }

  private async learnInvariants(formula: Term): Promise<void> {
    const { budget, invariants } = this.scope.world;
    const found = await budget.turn(INVARIANT_TURN, (turn) => {
      return invariantsFor(formula, this.residuals.decide, turn);
    });
    for (const [predicate, invariant] of found ?? []) invariants.set(predicate, invariant);
  }

  private async truthWithinBounds(formula: Term): Promise<boolean | Undetermined> {
    if (!hasShares(this.layers) || !isSpatial(formula)) {
      return this.between((isOptimistic) => {
        const place = { heap: this.heap, region: this.heap.whole, isOptimistic };
        return this.matcher.condition(formula, this.scope, place);
      });
    }

    const { ShareMatcher } = await import("./shares/matcher.js");
    const within = (effort: Effort): Promise<boolean | Undetermined> =>
      this.between((isOptimistic) => {
        const matcher = new ShareMatcher(this.matcher, effort);
        return matcher.conditionOnHeap(formula, this.scope, this.heap, isOptimistic);
      });

    const truth = await within(SHALLOW);
    return typeof truth === "boolean" ? truth : within(DEEP);
  }

  private async between(
    condition: (isOptimistic: boolean) => Recursion<Term>,
  ): Promise<boolean | Undetermined> {
    const bound = (isOptimistic: boolean): Promise<boolean | undefined> => {
      return this.residuals.truthOf(unwind(condition(isOptimistic)));
    };

    const lowerBound = await bound(false);
    if (lowerBound === true) return true;

    const { shortfall } = this.matcher;
    const upperBound = shortfall === undefined ? lowerBound : await bound(true);
    if (upperBound === false) return false;

    return new Undetermined(shortfall ?? "a heap-free part of a formula could not be decided");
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
