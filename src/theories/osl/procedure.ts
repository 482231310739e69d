/** Runs the reduction of the left side with growing effort. */
import { BRIEF_WORK } from "../../analysis/decorations/fixpoint.js";
import { unfoldAlong } from "../../heap/derivations.js";
import { EMPTY_HEAP } from "../../heap/heap.js";
import type { Budget } from "../../logic/budget.js";
import { and } from "../../logic/builders.js";
import type { Heap } from "../../logic/heap.js";
import type { Model } from "../../logic/model.js";
import type { RuleModel } from "../../logic/rule-model.js";
import type { Term } from "../../logic/terms.js";
import {
  GiveUp,
  incomplete,
  isRefusal,
  REFUTED,
  type Unknown,
  type Unsatisfiable,
  type Verdict,
} from "../../logic/verdict.js";
import type { Context } from "../plugin.js";
import type { ReducedCall } from "./calls.js";
import { type Effort, factoredHeaps, Reduction, type Replacement } from "./reduction.js";
import { derivationOf, LARGEST_ROUTINE_MODEL, solveInProcess, solveReduction } from "./solution.js";

const BRIEF: Effort = { work: BRIEF_WORK, cases: 1000 };
/** Beside a negated heap, the procedure is only a filter for the provers that follow it. */
const GLANCE: Effort = { work: BRIEF_WORK / 10, cases: 50 };
const UNLIMITED: Effort = { work: Infinity, cases: Infinity };

/** Derivations with more nodes are not unfolded. */
const LARGEST_UNFOLDING = 300;

const EXPLODED = incomplete("the predicates have too many decorations for a brief search");
const DROPPED = incomplete(
  "a predicate has constraints beyond equalities, collected sets and counters",
);

/** Each stage goes on from where the last stopped, with more effort. */
export async function solveOverlaid(context: Context, effort = BRIEF): Promise<Verdict> {
  const verdict = await attempt(effort, context);
  if (verdict.answer === "unsat") return refutation(context);
  if (verdict !== EXPLODED) return verdict;

  const greater = { work: 2 * effort.work, cases: 2 * effort.cases };
  return { ...EXPLODED, resume: (budget) => solveOverlaid({ ...context, budget }, greater) };
}

/** Precondition: the reduction of the left side has no model. */
export function refutation(context: Context): Unsatisfiable {
  return {
    ...REFUTED,
    certificate: async (budget) =>
      (await import("./certificate.js")).certificateOf({ ...context, budget }),
  };
}

/** The whole reduction, however long it takes. */
export function reduceExactly(context: Context): readonly Term[] | Unknown {
  const reduction = reduce(UNLIMITED, context);
  if (isRefusal(reduction)) return reduction;
  return reduction.isExact ? reduction.formulas : DROPPED;
}

/** Whether equalities and allocation refute the left side. */
export function isPlainlyUnsatisfiable(context: Context): boolean {
  const reduction = reduce(GLANCE, context);
  if (isRefusal(reduction) || !reduction.isComplete) return false;
  return solveInProcess(reduction.formulas, context.budget)?.answer === "unsat";
}

function reduce(effort: Effort, context: Context, replace?: Replacement): Reduction | Unknown {
  try {
    const reduction = new Reduction(leftSideOf(context), effort, context, replace);
    return reduction.isTooLarge ? EXPLODED : reduction;
  } catch (error) {
    if (error instanceof GiveUp) return { answer: "unknown", reason: error.reason };
    throw error;
  }
}

/** A disjunction that has been multiplied out would repeat the atoms that its cases share. */
function leftSideOf({ problem, budget }: Context): readonly Heap[] {
  const entailment = problem.entailment(budget);
  if (!isRefusal(entailment) && entailment.left.length <= 1) return entailment.left;
  return factoredHeaps(and(problem.sides(budget).asserted), budget);
}

/** Some decorations are enough for a model, but a refutation needs them all. */
async function attempt(effort: Effort, context: Context): Promise<Verdict> {
  const reduction = reduce(effort, context);
  if (isRefusal(reduction)) return reduction;

  const verdict = await answer(reduction, context);
  return reduction.isComplete || verdict.answer === "sat" ? verdict : EXPLODED;
}

async function answer(reduction: Reduction, context: Context): Promise<Verdict> {
  const { addresses, budget, decide } = context;
  const solution = await solveReduction(reduction, decide, budget);
  if (solution.answer !== "sat") return solution;

  if (!reduction.isExact) {
    if (solution.size > LARGEST_UNFOLDING) return DROPPED;
    return answerByUnfolding(reduction, await solution.model(budget), context);
  }

  const rules = async (later: Budget): Promise<RuleModel> => {
    const { ruleModelOf } = await import("./rule-model.js");
    return ruleModelOf(reduction, await solution.model(later), later);
  };

  // A quantifier could bound a sort of locations, of which the model takes fresh values.
  return {
    answer: "sat",
    basis: reduction.isQuantified || solution.basis === "candidate" ? "candidate" : "procedure",
    isOversized: solution.size > LARGEST_ROUTINE_MODEL,
    mostUnfoldings: solution.size,
    async model(later) {
      const { ModelBuilder } = await import("./model.js");
      const pure = await solution.model(later);
      return new ModelBuilder(pure, addresses.layers, decide, later).build(reduction);
    },
    certificate: reduction.calls.some(hasSets) ? undefined : rules,
  };
}

/** A set has a member for each cell, so rules would make its model no smaller. */
function hasSets({ isIndexed, roles }: ReducedCall): boolean {
  return isIndexed || roles.collectors.length > 0;
}

/**
 * Where the reduction has dropped constraints, its model only suggests derivations. Unfolding each
 * call along its derivation restores them all, and leaves a formula that has no calls, whose
 * reduction is exact and whose models are models of the query.
 */
async function answerByUnfolding(
  { calls }: Reduction,
  model: Model,
  context: Context,
): Promise<Verdict> {
  const { budget } = context;
  const unfolded = reduce(UNLIMITED, context, (atom, position) => {
    const derivation = derivationOf(calls[position], model, budget);
    if (derivation === undefined) return [];

    const heap = { ...EMPTY_HEAP, atoms: [atom] };
    return [unfoldAlong(heap, [derivation], ({ production }) => production.rule, budget)];
  });

  const verdict = isRefusal(unfolded) ? unfolded : await answer(unfolded, context);
  return verdict.answer === "sat" ? verdict : DROPPED;
}
