/** What the commands for verifiers work with, and the entailment that vouches for each result. */
import type { Budget, Portion } from "../logic/budget.js";
import { not } from "../logic/builders.js";
import type { Layer } from "../logic/model.js";
import type { Term } from "../logic/terms.js";
import type { Verdict } from "../logic/verdict.js";
import type { Resources } from "../prover/setting.js";
import type { Conjecture } from "../prover/conjecture.js";

export interface Workspace extends Resources {
  /** The heap-free assertions in scope. */
  readonly context: readonly Term[];
  readonly layers: readonly Layer[];
  readonly lemmas: readonly Conjecture[];
  /** Whether a search may use conjectures, because its result is proved afterwards. */
  readonly mayGuess: boolean;
  /** That of the present command: a search for frames outlives the command that starts it. */
  readonly budget: Budget;
  /** Answers as `check-sat` would, with its evidence checked. */
  check(assertions: readonly Term[], budget: Budget): Promise<Verdict>;
}

/** The time for a question whose answer only guides or shortens a search. */
export const GLANCE_MILLISECONDS = 500;

/** Whether the formulas can hold in the context. By default it leaves a little time to others. */
export async function satisfiability(
  formulas: readonly Term[],
  workspace: Workspace,
  portion: Portion = { share: 0.8 },
): Promise<Verdict["answer"]> {
  const { budget, context } = workspace;
  const verdict = await budget.turn(portion, (turn) => {
    return workspace.check([...context, ...formulas], turn);
  });

  budget.check();
  return verdict?.answer ?? "unknown";
}

/** False also if it is not known. */
export async function entails(
  left: Term,
  right: Term,
  workspace: Workspace,
  milliseconds?: number,
): Promise<boolean> {
  return (await satisfiability([left, not(right)], workspace, milliseconds)) === "unsat";
}
