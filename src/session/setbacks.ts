import type { Backend } from "../backend/backend.js";
import { explainReason, type Unknown, type UnknownReason } from "../logic/verdict.js";
import type { Environment } from "./dispatch.js";

const SETBACKS: readonly UnknownReason["kind"][] = ["backend-failure", "memout", "huge-number"];

/**
 * A search takes a side condition with no answer for a dead end, and goes on. So its own reason for
 * `unknown` hides that a backend failed or a limit was hit. This keeps the first such cause in a check.
 */
export class Setbacks {
  private first: UnknownReason | undefined;

  watch(environment: Environment): Environment {
    const check: Backend["check"] = async (...query) => {
      const verdict = await environment.backend.check(...query);
      if (verdict.answer === "unknown") this.note(verdict.reason);
      return verdict;
    };
    const backend = { ...environment.backend, check };
    return { ...environment, backend, onUnknown: (reason) => this.note(reason) };
  }

  explain(verdict: Unknown): Unknown {
    const { first } = this;
    const { kind } = verdict.reason;
    if (first === undefined) return verdict;

    if (kind === "timeout") {
      const explanation = `${explainReason(verdict.reason)}; before that, ${explainReason(first)}`;
      return { answer: "unknown", reason: { kind, explanation } };
    }
    const hidesCause = kind === "incomplete" || kind === "outside-fragment";
    return hidesCause ? { answer: "unknown", reason: first } : verdict;
  }

  private note(reason: UnknownReason): void {
    if (SETBACKS.includes(reason.kind)) this.first ??= reason;
  }
}
