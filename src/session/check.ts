/** One `check-sat`: dispatch, with the evidence for each answer checked before it is accepted. */
import { checkModel, type ModelCheck } from "../evidence/evaluator.js";
import { Budget, BudgetExhausted } from "../logic/budget.js";
import type { Model } from "../logic/model.js";
import { quantifiedDataSorts, quantifiedSorts } from "../logic/quantified-sorts.js";
import {
  GiveUp,
  incomplete,
  type Satisfiable,
  type Unknown,
  type Verdict,
} from "../logic/verdict.js";
import type { Context, Query } from "../theories/plugin.js";
import { isPassedThrough } from "../backend/passed-through.js";
import type { Answer } from "./answer.js";
import { dispatch, type Environment } from "./dispatch.js";
import type { Options } from "./options.js";
import { redeem } from "./receipts.js";
import { checkedByRules } from "./rule-models.js";
import { Setbacks } from "./setbacks.js";

export type { Answer, Evidence } from "./answer.js";

export interface Outcome {
  readonly query: Query;
  readonly answer: Answer;
}

/** A model that a procedure vouches for is checked for this long at most, and for half the rest. */
const VOUCHED_CHECK = { milliseconds: 10_000, share: 1 / 2 };

export function budgetOf({ timeout, totalTimeout }: Options): Budget {
  return Budget.of(Math.min(timeout || Infinity, (totalTimeout || Infinity) - performance.now()));
}

export async function check(
  query: Query,
  environment: Environment,
  budget: Budget,
): Promise<Answer> {
  const { lemmas } = environment;
  if (!lemmas?.store.hasGrants) return solve(query, environment, budget);

  const { checkWithGrants } = await import("./verifier/granted-check.js");
  return checkWithGrants(query, { ...environment, lemmas }, budget, solve).catch(stopped);
}

async function solve(query: Query, environment: Environment, budget: Budget): Promise<Answer> {
  const review = async (verdict: Verdict, context: Context): Promise<Answer> => {
    if (verdict.answer === "unknown") return verdict;

    const checked = verdict.receipt && (await redeem(verdict.receipt, verdict, query));
    if (checked) return checked;
    if (verdict.answer === "unsat") {
      return { ...verdict, evidence: verdict.basis === "backend" ? "backend" : "procedure" };
    }
    if (isPassedThrough(verdict, query.assertions)) return { ...verdict, evidence: "backend" };

    const kept = withModelKept(verdict);
    const byRules = kept.certificate && (await checkedByRules(kept, query, context, environment));
    return byRules ?? reviewModel(kept, query, context, environment);
  };

  const setbacks = new Setbacks();
  const answer = await dispatch(query, setbacks.watch(environment), budget, review).catch(stopped);
  return answer.answer === "unknown" ? setbacks.explain(answer) : answer;
}

export function stopped(error: unknown): Unknown {
  if (error instanceof GiveUp) return { answer: "unknown", reason: error.reason };
  if (!(error instanceof BudgetExhausted)) throw error;
  return { answer: "unknown", reason: { kind: error.kind } };
}

/** The model that is printed later must be the one that was checked. */
export function withModelKept(verdict: Satisfiable): Satisfiable {
  let kept: Model | undefined;
  return { ...verdict, model: async (budget) => (kept ??= await verdict.model(budget)) };
}

export async function reviewModel(
  verdict: Satisfiable,
  query: Query,
  context: Context,
  environment: Environment,
): Promise<Answer> {
  const isVouched = verdict.basis !== "candidate";
  if (isVouched && verdict.isOversized) return { ...verdict, evidence: "procedure" };

  const run = (budget: Budget): Promise<ModelCheck> =>
    runEvaluator(verdict, query, context, budget);
  const result = await (isVouched ? context.budget.turn(VOUCHED_CHECK, run) : run(context.budget));

  if (result?.outcome === "holds") return { ...verdict, evidence: "model" };
  if (result?.outcome === "fails") {
    // A backend's values may come from a finite universe that the procedure knows nothing of.
    const isUnbounded = (await verdict.model(context.budget)).universe === undefined;
    const quantified = [...quantifiedSorts(query.assertions), ...quantifiedDataSorts(query)];
    if (isUnbounded && quantified.length > 0) {
      return incomplete("a model may need a declared sort to be finite");
    }

    const explanation = `a model failed its check: ${result.explanation}`;
    environment.reportFault(explanation);
    return { answer: "unknown", reason: { kind: "internal-fault", explanation } };
  }

  if (isVouched) return { ...verdict, evidence: "procedure" };
  return incomplete(`a model was found but could not be checked: ${result?.explanation}`);
}

async function runEvaluator(
  verdict: Satisfiable,
  { assertions, layers }: Query,
  { decide }: Context,
  budget: Budget,
): Promise<ModelCheck> {
  return checkModel(assertions, { model: await verdict.model(budget), layers, decide, budget });
}
