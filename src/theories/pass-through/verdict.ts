import type { BackendSatisfiable } from "../../backend/backend.js";
import type { Term } from "../../logic/terms.js";
import type { Satisfiable } from "../../logic/verdict.js";

/** A backend's `sat` for these very assertions. A reduction's `sat` is about other ones. */
export interface PassedThrough extends Satisfiable {
  readonly assertions: readonly Term[];
  readonly backendVerdict: BackendSatisfiable;
}

export function isPassedThrough(
  verdict: Satisfiable,
  assertions: readonly Term[],
): verdict is PassedThrough {
  return "assertions" in verdict && verdict.assertions === assertions;
}
