/** Why there is no answer. */
import { STOP_EXPLANATIONS, type StopCause } from "./budget.js";

/** An explanation is one sentence for a person, with no capital and no full stop. */
export type UnknownReason =
  | { readonly kind: StopCause; readonly explanation?: string }
  | { readonly kind: "outside-fragment"; readonly explanation: string }
  | { readonly kind: "incomplete"; readonly explanation: string }
  | { readonly kind: "resourceout"; readonly explanation: string }
  | { readonly kind: "huge-number"; readonly explanation: string }
  | { readonly kind: "backend-failure"; readonly explanation: string }
  | { readonly kind: "internal-fault"; readonly explanation: string };

/** Abandons a check from deep inside, as when a backend dies while its model is being read. */
export class GiveUp extends Error {
  constructor(readonly reason: UnknownReason) {
    super(reason.kind);
  }
}

/** For `catch`, where work that gives up just has no result. */
export function ifGivenUp(error: unknown): undefined {
  if (error instanceof GiveUp) return undefined;
  throw error;
}

export function explainReason(reason: UnknownReason): string {
  return reason.explanation ?? STOP_EXPLANATIONS[reason.kind as StopCause];
}
