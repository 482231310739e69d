/** What `:explanation` can say beyond an answer's own reason. It is worked out when it is asked for. */
import type { Join } from "../../logic/builders.js";
import { isOperation, isSpatial, type Term } from "../../logic/terms.js";
import { conjuncts, freeVariables } from "../../logic/traversal.js";
import { explainReason } from "../../logic/verdict.js";
import type { LastCheck } from "../check-log.js";
import { type Inquiry, modelSource } from "../inquiries.js";
import { modelCovering } from "../model-view.js";
import { unlessAbandoned } from "../verifier/surroundings.js";
import { CounterModel } from "./counter-model.js";
import { describeStuckGoal } from "./stuck-goal.js";

/** An explanation is not worth more work than this. */
export const EXPLANATION_MILLISECONDS = 1000;

/** `undefined` if there is nothing to add. */
export async function explainInDetail(inquiry: Inquiry): Promise<string | undefined> {
  const { last, elaborator } = inquiry;
  const { answer } = last;
  const right = rightSideOf(last);

  if (answer.answer === "unknown") {
    const goal =
      answer.stuckGoal && describeStuckGoal(answer.stuckGoal, elaborator, last.parameters);
    return goal && `${explainReason(answer.reason)}; ${goal}`;
  }
  if (answer.answer === "unsat" || right === undefined || last.lacksAssertion) return undefined;

  const clause = await whyFalseInModel(right, inquiry);
  return clause && `in the counter-model, ${clause}`;
}

export async function whyFalseInModel(
  right: Term,
  inquiry: Inquiry,
  frameJoin?: Join,
): Promise<string | undefined> {
  const { last, elaborator } = inquiry;
  if (last.answer.answer !== "sat" || last.answer.isOversized) return undefined;

  return unlessAbandoned(async () => {
    const source = await modelSource(inquiry);
    const model = await modelCovering([right], source);
    const budget = inquiry.budget.part(EXPLANATION_MILLISECONDS);

    const evaluation = { model, layers: source.layers, decide: source.decide, budget };
    const constants = [...freeVariables(last.query.assertions)];
    const notation = elaborator.formulaNotation();
    return new CounterModel(evaluation, constants, notation).whyFalse(right, frameJoin);
  });
}

/** A `check-sat` is an entailment if it denies a spatial formula. Of several, the last is taken. */
function rightSideOf({ conclusion, query }: LastCheck): Term | undefined {
  const isDenial = (term: Term): boolean => isOperation(term, "not") && isSpatial(term);
  return conclusion ?? conjuncts(query.assertions).findLast(isDenial)?.operands[0];
}
