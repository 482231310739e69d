import type { BackendSatisfiable, BackendVerdict } from "./backend.js";
import type { Term } from "../logic/terms.js";
import type { Satisfiable, Verdict } from "../logic/verdict.js";

/** A backend's `sat` for these very assertions. A reduction's `sat` is about other ones. */
export interface PassedThrough extends Satisfiable {
  readonly assertions: readonly Term[];
  readonly backendVerdict: BackendSatisfiable;
}

export function passedThrough(verdict: BackendVerdict, assertions: readonly Term[]): Verdict {
  if (verdict.answer !== "sat") return verdict;

  const passed: PassedThrough = {
    answer: "sat",
    basis: "backend",
    model: (budget) => verdict.model(budget),
    assertions,
    backendVerdict: verdict,
  };
  return passed;
}

export function isPassedThrough(
  verdict: Satisfiable,
  assertions: readonly Term[],
): verdict is PassedThrough {
  return "assertions" in verdict && verdict.assertions === assertions;
}
