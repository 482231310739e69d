/** When a model is checked by its rules, and not cell by cell. See docs/evidence.md. */
import { checkModel } from "../evidence/evaluator.js";
import type { Budget } from "../logic/budget.js";
import type { Model } from "../logic/model.js";
import type { RuleModel } from "../logic/rule-model.js";
import { GiveUp, incomplete, type Receipt, type Satisfiable } from "../logic/verdict.js";
import type { Context, Query } from "../theories/plugin.js";
import type { Answer } from "./answer.js";
import { choosingOnly, type Environment } from "./dispatch.js";
import { redeem, subjectOfOffer } from "./receipts.js";

/** With fewer unfoldings, the evaluator is about as fast. */
const FEWEST_UNFOLDINGS = 100;

/** The check may add this share to the work of the answer, or about that of the start of a process. */
const ADDED_WORK = { share: 1 / 10, leastMilliseconds: 4 };

/** The work that the evaluator takes for each unfolding, at least. */
const MILLISECONDS_PER_UNFOLDING = 0.03;

/** The verdict with the evidence `model`, if its rules are checked at little cost or save time. */
export async function checkedByRules(
  verdict: Satisfiable,
  query: Query,
  context: Context,
  environment: Environment,
): Promise<Answer | undefined> {
  const { isOversized, basis, mostUnfoldings = 0 } = verdict;
  if (!isOversized && mostUnfoldings < FEWEST_UNFOLDINGS) return undefined;
  if ((await subjectOfOffer(verdict, query)) === undefined) return undefined;

  const isEvaluated = !isOversized || basis === "candidate";
  const milliseconds = Math.max(
    ADDED_WORK.leastMilliseconds,
    ADDED_WORK.share * context.budget.spent,
    isEvaluated ? MILLISECONDS_PER_UNFOLDING * mostUnfoldings : 0,
  );
  const receipt = await context.budget.turn({ milliseconds, share: 1 / 2 }, (turn) => {
    return examineRules(verdict, context, turn);
  });
  if (receipt === undefined) return undefined;

  const listed = isOversized ? verdict : evaluatedOnRequest(verdict, query, context, environment);
  return redeem(receipt, listed, query);
}

/** Leaves the procedures that give rules. Those for a query that another has reduced are of no use. */
export function withoutReductions(environment: Environment): Environment {
  return choosingOnly("givesRules", environment);
}

/** The verdict's rules, if the checker accepts them for the context's query. */
export async function checkedRulesOf(
  verdict: Satisfiable,
  context: Context,
): Promise<RuleModel | undefined> {
  const certificate = (await examineRules(verdict, context, context.budget))?.certificate;
  return certificate?.kind === "rules" ? (certificate as RuleModel) : undefined;
}

async function examineRules(
  verdict: Satisfiable,
  { examine, trace }: Context,
  budget: Budget,
): Promise<Receipt | undefined> {
  try {
    const certificate = await verdict.certificate?.(budget);
    const check = certificate && (await examine(certificate, budget));
    if (check?.isAccepted !== false) return check;

    trace.dispatch?.(`a certificate was refused: ${check.explanation}`);
  } catch (error) {
    if (!(error instanceof GiveUp)) throw error;
  }
  return undefined;
}

/** The cells are listed apart from the rules, so the evaluator sees them before the user does. */
function evaluatedOnRequest(
  verdict: Satisfiable,
  { assertions, layers }: Query,
  { decide }: Context,
  environment: Environment,
): Satisfiable {
  const model = async (budget: Budget): Promise<Model> => {
    const listed = await verdict.model(budget);
    const check = await checkModel(assertions, { model: listed, layers, decide, budget });
    if (check.outcome !== "fails") return listed;

    const explanation = `a model failed its check: ${check.explanation}`;
    environment.reportFault(explanation);
    throw new GiveUp(incomplete(explanation).reason);
  };
  return { ...verdict, model };
}
