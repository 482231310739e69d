/** A check that the backend makes on the script's own text, as an answer of slsmt's. */
import { OUT_OF_RESOURCES } from "../backend/checker.js";
import { mentionsMemory } from "../backend/responses.js";
import { BudgetExhausted } from "../logic/budget.js";
import { InputError } from "../logic/diagnostics.js";
import { GiveUp, incomplete, type Unknown } from "../logic/verdict.js";
import { type Answer, budgetOf } from "../session/check.js";
import type { Options } from "../session/options.js";
import type { TextCommand } from "./command.js";
import type { TextBackend } from "./text-backend.js";

export interface TextCheck {
  readonly answer: Answer;
  /** z3 can lose assertions when a limit stops it, so it makes no further check. */
  readonly wasStopped: boolean;
}

export const REFUTED: Answer = { answer: "unsat", basis: "backend", evidence: "backend" };

const SATISFIED: Answer = {
  answer: "sat",
  basis: "backend",
  evidence: "backend",
  model: () => Promise.reject(new InputError("bad-state", "only the backend has the model")),
};

/** `undefined` if the backend has not taken the command. */
export async function checkText(
  { text }: TextCommand,
  backend: TextBackend,
  options: Options,
): Promise<TextCheck | undefined> {
  const { resourceLimit } = options;
  const budget = budgetOf(options);

  try {
    budget.check();
    await backend.catchUp(budget);

    const response = await backend.search(text, budget, resourceLimit);
    if (response === "sat") return { answer: SATISFIED, wasStopped: false };
    if (response === "unsat") return { answer: REFUTED, wasStopped: false };
    if (response !== "unknown") return undefined;

    const reason = await backend.ask("(get-info :reason-unknown)", budget);
    budget.check();
    return { answer: unknownFrom(reason, resourceLimit), wasStopped: !/incomplete/i.test(reason) };
  } catch (error) {
    return { answer: unknownAfter(error), wasStopped: true };
  }
}

/** The answer of a check that this has ended. Any other error is thrown on. */
export function unknownAfter(error: unknown): Unknown {
  if (error instanceof GiveUp) return { answer: "unknown", reason: error.reason };
  if (error instanceof BudgetExhausted) return { answer: "unknown", reason: { kind: error.kind } };
  throw error;
}

function unknownFrom(response: string, resourceLimit: number): Unknown {
  const reason = response.replace(/:reason-unknown|["()]/g, "").trim();
  if (mentionsMemory(reason)) return { answer: "unknown", reason: { kind: "memout" } };
  if (/timeout/.test(reason)) return { answer: "unknown", reason: { kind: "timeout" } };
  if (resourceLimit > 0 && /cancel|resource|^(unknown)?$/.test(reason)) return OUT_OF_RESOURCES;
  return incomplete(`the backend gave up: ${reason}`);
}
