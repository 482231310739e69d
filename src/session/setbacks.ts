import type { Backend } from "../backend/backend.js";
import type { StuckGoal } from "../logic/trace.js";
import { explainReason, type Unknown, type UnknownReason } from "../logic/verdict.js";
import type { Environment } from "./dispatch.js";

const SETBACKS: readonly UnknownReason["kind"][] = ["backend-failure", "memout", "huge-number"];

/** In atoms and facts. */
const READABLE_GOAL = 4;

/**
 * A search takes a side condition with no answer for a dead end, and goes on. So its own reason for
 * `unknown` hides that a backend failed or a limit was hit. This keeps the first such cause in a check,
 * and the goal at which the prover stuck.
 */
export class Setbacks {
  private first: UnknownReason | undefined;
  private stuckGoal: StuckGoal | undefined;

  watch(environment: Environment): Environment {
    const check: Backend["check"] = async (...query) => {
      const verdict = await environment.backend.check(...query);
      if (verdict.answer === "unknown") this.note(verdict.reason);
      return verdict;
    };
    const backend = { ...environment.backend, check };
    const trace = { ...environment.trace, onStuck: (goal: StuckGoal) => this.noteStuck(goal) };
    const onUnknown = (reason: UnknownReason): void => {
      this.note(reason);
      environment.onUnknown?.(reason);
    };
    return { ...environment, backend, trace, onUnknown };
  }

  explain(verdict: Unknown): Unknown {
    const { first, stuckGoal } = this;
    if (first !== undefined) return withCause(verdict, first);
    return stuckGoal === undefined ? verdict : { ...verdict, stuckGoal };
  }

  /** A later round has tried more, but unfolds until its goals are too large to read. */
  private noteStuck(goal: StuckGoal): void {
    const size = goal.left.atoms.length + goal.left.pure.length;
    if (this.stuckGoal === undefined || size <= READABLE_GOAL) this.stuckGoal = goal;
  }

  private note(reason: UnknownReason): void {
    if (SETBACKS.includes(reason.kind)) this.first ??= reason;
  }
}

function withCause(verdict: Unknown, first: UnknownReason): Unknown {
  const { kind } = verdict.reason;

  if (kind === "timeout") {
    const explanation = `${explainReason(verdict.reason)}; before that, ${explainReason(first)}`;
    return { answer: "unknown", reason: { kind, explanation } };
  }
  const hidesCause = kind === "incomplete" || kind === "outside-fragment";
  return hidesCause ? { answer: "unknown", reason: first } : verdict;
}
