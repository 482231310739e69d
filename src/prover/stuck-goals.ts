/** Tells whoever listens where a round of the search first had to go back, or was stopped. */
import type { Trace } from "../logic/trace.js";
import type { Goal } from "./goal.js";

export interface Progress {
  /** The first goal that failed. */
  stuckAt?: Goal;
  latest?: Goal;
}

/** A failure is a string. */
export async function reportingStuckGoal<Outcome>(
  proving: Promise<Outcome>,
  progress: Progress,
  trace: Trace,
): Promise<Outcome> {
  try {
    const outcome = await proving;
    if (typeof outcome === "string") report(progress, trace);
    return outcome;
  } catch (error) {
    report(progress, trace);
    throw error;
  }
}

function report({ stuckAt, latest }: Progress, { onStuck }: Trace): void {
  const goal = stuckAt ?? latest;
  if (goal === undefined || onStuck === undefined) return;

  const atoms = [...goal.parts.values()].map(({ atom }) => atom);
  onStuck({ left: { existentials: [], pure: goal.stated, atoms }, right: goal.conclusion });
}
