/**
 * Whether an unfinished candidate can still meet its constraints on integers. The store compares only
 * parallel bounds, so it would let a balanced tree grow at heights that cannot fit. Here the
 * in-process solver gets the constraints, with the invariants of the calls that are left. The heights
 * and colours that the left side forces then cost no detour. Bags and sets are left out, and a
 * question that is too hard prunes nothing.
 */
import { inferInvariants } from "../analysis/invariants/inference.js";
import { invariantAt, type Invariants } from "../analysis/invariants/invariant.js";
import type { Definitions } from "../heap/definitions.js";
import { Budget } from "../logic/budget.js";
import { isPredicateCall } from "../logic/heap.js";
import { INT } from "../logic/sorts.js";
import { hasCollections, type Term } from "../logic/terms.js";
import { conjuncts, freeVariables } from "../logic/traversal.js";
import { FALSE } from "../logic/values.js";
import type { Decider } from "../logic/verdict.js";
import { decideInProcess } from "../pure/arithmetic/decide.js";
import type { Candidate } from "./candidate.js";
import type { SearchSpace } from "./search-space.js";
import { ask, type Work } from "./work.js";

/** A long list adds constraints with every cell, and asking each time would be quadratic. */
const MOST_CONSTRAINTS = 400;
const MOST_PARTS = 40;

const inProcess: Decider = (formulas, budget) => Promise.resolve(decideInProcess(formulas, budget));

export class Pruning {
  /** Until they are known, nothing is pruned. */
  private invariants?: Invariants;

  constructor(
    private readonly space: SearchSpace,
    private readonly definitions: Definitions,
  ) {}

  get canEngage(): boolean {
    const predicates = [...this.space.system.members.keys()];
    return this.invariants === undefined && predicates.some(({ domain }) => domain.includes(INT));
  }

  *engage(): Work<void> {
    const { space, definitions } = this;
    this.invariants = yield* ask((budget) =>
      inferInvariants(space.system, inProcess, { definitions, budget }, "bare"),
    );
  }

  prunes({ store }: Candidate, parts: readonly Term[]): boolean {
    const { invariants } = this;
    if (invariants === undefined) return false;
    if (store.constraintCount > MOST_CONSTRAINTS || parts.length > MOST_PARTS) return false;

    const simplifier = store.simplifier();
    const promised = parts.filter(isPredicateCall).map((call) => {
      return simplifier.simplify(invariantAt(invariants, call));
    });
    if (promised.includes(FALSE)) return true;

    // The solver limits its own steps.
    const constraints = conjuncts([...store.waiting(), ...promised]).filter(isArithmetic);
    return decideInProcess(constraints, Budget.unlimited()).answer === "unsat";
  }
}

function isArithmetic(formula: Term): boolean {
  return !hasCollections(formula) && [...freeVariables([formula])].some(({ sort }) => sort === INT);
}
