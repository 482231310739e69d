/** Satisfiability of overlaid symbolic heaps with inductive predicates. See docs/overlaid.md. */
import { isPure, isRefusal } from "../../heaps/conversion.js";
import { BRIEF_WORK } from "../../heaps/decorations/fixpoint.js";
import { splitByPolarity } from "../../heaps/entailment.js";
import type { Budget } from "../../logic/budget.js";
import { and } from "../../logic/builders.js";
import { Feature, hasFeature } from "../../logic/features.js";
import type { Model } from "../../logic/model.js";
import type { Term } from "../../logic/terms.js";
import { incomplete, outsideFragment, type Unknown, type Verdict } from "../../logic/verdict.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { type OverlaidFormula, readFormula } from "./formula.js";
import { fixpointFor, Reduction } from "./reduction.js";
import { LARGEST_ROUTINE_MODEL, solveInProcess, solveReduction } from "./solution.js";
import { unfoldAlong } from "./unfolding.js";

/** How much one attempt may do. */
interface Effort {
  /** For each fixpoint, in all. */
  readonly work: number;
  /** The most decorations of a call, and expansions in its grammar. */
  readonly cases: number;
}

const BRIEF: Effort = { work: BRIEF_WORK, cases: 1000 };
/** Beside a negated heap, this plugin is only a filter for the provers that follow it. */
const GLANCE: Effort = { work: BRIEF_WORK / 10, cases: 50 };

/** Derivations with more nodes are not unfolded. */
const LARGEST_UNFOLDING = 300;

const NEGATED = outsideFragment("the query has a negated spatial assertion");
const EXPLODED = incomplete("the predicates have too many decorations for a brief search");
const DROPPED = incomplete(
  "a predicate has constraints beyond equalities, collected sets and counters",
);

/** The queries that the brief search has left for the unbounded one. */
const postponed = new WeakSet<Query>();

/** Gives up soon where decorations are many, so that the plugins after it get their turn. */
export const oslPlugin: Plugin = {
  async solve(query, context) {
    const problem = readProblem(query, context.budget);
    if (isRefusal(problem)) return problem;
    if (problem.hasNegation) return refutePositivePart(problem, context.budget);

    const verdict = await attempt(problem, BRIEF, context);
    if (verdict === EXPLODED) postponed.add(query);
    return verdict;
  },

  async rewrite(query, { budget }) {
    const problem = readProblem(query, budget);
    if (isRefusal(problem)) return problem;
    if (problem.hasNegation) return NEGATED;

    saturate(problem.formula, Infinity, budget);
    const { formulas, isExact } = new Reduction(problem.formula, query.layers, Infinity, budget);
    return isExact ? formulas : DROPPED;
  },
};

/** Goes on from where `oslPlugin` stopped, with more effort each time. */
export const unboundedOslPlugin: Plugin = {
  async solve(query, context) {
    if (!postponed.has(query)) return outsideFragment("no search was left unfinished");

    const problem = readProblem(query, context.budget);
    if (isRefusal(problem)) return problem;

    for (let scale = 4; ; scale *= 4) {
      const effort = { work: scale * BRIEF.work, cases: scale * BRIEF.cases };
      const verdict = await attempt(problem, effort, context);
      if (verdict !== EXPLODED) return verdict;
    }
  },
};

interface Problem extends Query {
  /** The conjunction of the assertions that are not negated heaps. */
  readonly positive: Term;
  readonly formula: OverlaidFormula;
  readonly hasNegation: boolean;
}

function readProblem(query: Query, budget: Budget): Problem | Unknown {
  const { asserted, denied } = splitByPolarity(query.assertions, budget);
  const hasNegation = denied.length > 0;
  if (hasNegation && asserted.every(isPure)) return NEGATED;

  const positive = and(asserted);
  const formula = readFormula(positive, budget);
  return isRefusal(formula) ? formula : { ...query, positive, formula, hasNegation };
}

/** True if every fixpoint that the formula needs is complete. */
function saturate({ calls }: OverlaidFormula, work: number, budget: Budget): boolean {
  return calls.map((call) => fixpointFor(call).advance(work, budget)).every(Boolean);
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

function refutePositivePart(problem: Problem, budget: Budget): Verdict {
  if (!saturate(problem.formula, GLANCE.work, budget)) return NEGATED;

  const reduction = reduce(problem, GLANCE, budget);
  const verdict = reduction && solveInProcess(reduction.formulas, budget);
  return verdict?.answer === "unsat" ? verdict : NEGATED;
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
      const { ModelBuilder, refuseIfTooLarge } = await import("./model.js");
      refuseIfTooLarge(solution.size);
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
