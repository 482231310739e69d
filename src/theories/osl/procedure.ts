/** Runs the reduction with growing effort. `positive` is a formula with no negated heap. */
import { isRefusal } from "../../heap/conversion.js";
import { BRIEF_WORK } from "../../analysis/decorations/fixpoint.js";
import type { Budget } from "../../logic/budget.js";
import { Feature, hasFeature } from "../../logic/features.js";
import type { Layer, Model } from "../../logic/model.js";
import type { Term } from "../../logic/terms.js";
import { incomplete, type Unknown, type Verdict } from "../../logic/verdict.js";
import type { Context, Query } from "../plugin.js";
import { type CallNode, type OverlaidFormula, readFormula } from "./formula.js";
import { fixpointFor, Reduction } from "./reduction.js";
import { LARGEST_ROUTINE_MODEL, solveInProcess, solveReduction } from "./solution.js";
import { unfoldAlong } from "./unfolding.js";

/** How much one attempt may do. */
interface Effort {
  /** For each fixpoint, in all. */
  readonly work: number;
  /** The most decorations of a call, and expansions in its grammar beyond one for each rule. */
  readonly cases: number;
}

const BRIEF: Effort = { work: BRIEF_WORK, cases: 1000 };
/** Beside a negated heap, the procedure is only a filter for the provers that follow it. */
const GLANCE: Effort = { work: BRIEF_WORK / 10, cases: 50 };

/** Work that only grows with the text of the rules is no explosion, and is allowed on top. */
const WORK_PER_RULE = 100;

/** Derivations with more nodes are not unfolded. */
const LARGEST_UNFOLDING = 300;

const EXPLODED = incomplete("the predicates have too many decorations for a brief search");
const DROPPED = incomplete(
  "a predicate has constraints beyond equalities, collected sets and counters",
);

export async function solveOverlaid(
  positive: Term,
  query: Query,
  context: Context,
): Promise<Verdict> {
  const problem = readProblem(positive, query, context.budget);
  return isRefusal(problem) ? problem : attemptInStages(problem, BRIEF, context);
}

/** The whole reduction, however long it takes. */
export function reduceExactly(
  positive: Term,
  query: Query,
  budget: Budget,
): readonly Term[] | Unknown {
  const problem = readProblem(positive, query, budget);
  if (isRefusal(problem)) return problem;

  saturate(problem.formula, Infinity, budget);
  const { formulas, isExact } = new Reduction(problem.formula, query.layers, Infinity, budget);
  return isExact ? formulas : DROPPED;
}

/** Each stage goes on from where the last stopped, with more effort. */
async function attemptInStages(
  problem: Problem,
  effort: Effort,
  context: Context,
): Promise<Verdict> {
  const verdict = await attempt(problem, effort, context);
  if (verdict !== EXPLODED) return verdict;

  const greater = { work: 2 * effort.work, cases: 2 * effort.cases };
  return {
    ...EXPLODED,
    resume: (budget) => attemptInStages(problem, greater, { ...context, budget }),
  };
}

interface Problem {
  readonly positive: Term;
  readonly formula: OverlaidFormula;
  readonly layers: readonly Layer[];
}

function readProblem(positive: Term, { layers }: Query, budget: Budget): Problem | Unknown {
  const formula = readFormula(positive, budget);
  return isRefusal(formula) ? formula : { positive, formula, layers };
}

/** True if every fixpoint that the formula needs is complete. */
function saturate({ calls }: OverlaidFormula, work: number, budget: Budget): boolean {
  const advance = (call: CallNode): boolean => {
    return fixpointFor(call).advance(work + WORK_PER_RULE * call.system.rules.length, budget);
  };
  return calls.map(advance).every(Boolean);
}

function reduce(
  { formula, layers }: Problem,
  { cases }: Effort,
  budget: Budget,
): Reduction | undefined {
  if (formula.calls.some((call) => fixpointFor(call).decorations.length > cases)) return undefined;

  const reduction = new Reduction(formula, layers, cases, budget);
  return reduction.isTooLarge ? undefined : reduction;
}

/** Whether equalities and allocation refute the formula. */
export function isPlainlyUnsatisfiable(positive: Term, query: Query, budget: Budget): boolean {
  const problem = readProblem(positive, query, budget);
  if (isRefusal(problem) || !saturate(problem.formula, GLANCE.work, budget)) return false;

  const reduction = reduce(problem, GLANCE, budget);
  return reduction !== undefined && solveInProcess(reduction.formulas, budget)?.answer === "unsat";
}

/** Some decorations are enough for a model, but a refutation needs them all. */
async function attempt(problem: Problem, effort: Effort, context: Context): Promise<Verdict> {
  const isComplete = saturate(problem.formula, effort.work, context.budget);
  const reduction = reduce(problem, effort, context.budget);
  if (reduction === undefined) return EXPLODED;

  const verdict = await answer(problem, reduction, context);
  return isComplete || verdict.answer === "sat" ? verdict : EXPLODED;
}

async function answer(problem: Problem, reduction: Reduction, context: Context): Promise<Verdict> {
  const { budget, decide } = context;
  const solution = await solveReduction(reduction, decide, budget);
  if (solution.answer !== "sat") return solution;

  if (!reduction.isExact) {
    if (solution.size > LARGEST_UNFOLDING) return DROPPED;
    return answerByUnfolding(problem, reduction, await solution.model(budget), context);
  }

  // A quantifier could bound a sort of locations, of which the model takes fresh values.
  const isQuantified = reduction.formulas.some((formula) =>
    hasFeature(formula, Feature.quantifier),
  );
  return {
    answer: "sat",
    basis: isQuantified || solution.basis === "candidate" ? "candidate" : "procedure",
    isOversized: solution.size > LARGEST_ROUTINE_MODEL,
    async model(later) {
      const { ModelBuilder } = await import("./model.js");
      return new ModelBuilder(await solution.model(later), problem.layers, decide, later).build(
        reduction,
      );
    },
  };
}

async function answerByUnfolding(
  problem: Problem,
  reduction: Reduction,
  model: Model,
  context: Context,
): Promise<Verdict> {
  const { budget } = context;
  const formula = readFormula(problem.positive, budget, unfoldAlong(reduction, model, budget));
  if (isRefusal(formula)) return DROPPED;

  const verdict = await answer(
    problem,
    new Reduction(formula, problem.layers, Infinity, budget),
    context,
  );
  return verdict.answer === "sat" ? verdict : DROPPED;
}
