/** SMT-LIB lets a script ask for a model after `unknown`. It need not satisfy the assertions. */
import type { BackendSatisfiable } from "../backend/backend.js";
import type { Budget } from "../logic/budget.js";
import { Feature, hasFeature, OWN_THEORIES } from "../logic/features.js";
import type { Term } from "../logic/terms.js";
import { conjuncts, freeVariables } from "../logic/traversal.js";
import { GiveUp, incomplete } from "../logic/verdict.js";
import type { LastCheck } from "./check-log.js";
import type { Environment } from "./dispatch.js";

/** Each try gets this many milliseconds of work, and a multiple of what the check took. */
const PATIENCE = { milliseconds: 2000, factor: 2 };

const candidates = new WeakMap<LastCheck, BackendSatisfiable>();

/** The backend's model of as many of the assertions as it has one for. */
export async function candidateModel(
  last: LastCheck,
  environment: Environment,
  budget: Budget,
): Promise<BackendSatisfiable> {
  const known = candidates.get(last);
  if (known !== undefined) return known;

  const pure = last.query.assertions.flatMap((assertion) => {
    return hasFeature(assertion, OWN_THEORIES)
      ? without(OWN_THEORIES, conjuncts([assertion]))
      : [assertion];
  });
  const hasGivenUp = last.answer.answer === "unknown" && last.answer.reason.kind === "incomplete";
  const patience = {
    share: 1 / 2,
    milliseconds: PATIENCE.milliseconds + (hasGivenUp ? PATIENCE.factor * last.work : 0),
  };

  for (const part of [pure, without(Feature.quantifier, conjuncts(pure)), []]) {
    const found = await budget.turn(patience, (turn) => guess(part, environment, turn));
    if (found === undefined) continue;

    candidates.set(last, found);
    return found;
  }
  throw new GiveUp(incomplete("the backend has no model to offer").reason);
}

function without(features: number, formulas: readonly Term[]): Term[] {
  return formulas.filter((formula) => !hasFeature(formula, features));
}

async function guess(
  assertions: readonly Term[],
  { backend, logic }: Environment,
  budget: Budget,
): Promise<BackendSatisfiable | undefined> {
  try {
    const verdict = await backend.check(assertions, budget, { logic, mayGuess: true });
    if (verdict.answer !== "sat") return undefined;

    // A backend that was stopped early says only now that it has no model.
    await verdict.values([...freeVariables(assertions)].slice(0, 1), budget);
    return verdict;
  } catch (error) {
    if (error instanceof GiveUp) return undefined;
    throw error;
  }
}
