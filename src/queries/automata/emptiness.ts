/** Emptiness of an alternating data automaton: the searches take turns until a finding stands. */
import type { Backend } from "../../backend/backend.js";
import type { Combination } from "../../evidence/automata/combination.js";
import type { Budget } from "../../logic/budget.js";
import { type Progress, Scheduler, UNFINISHED } from "../../logic/scheduler.js";
import { GiveUp } from "../../logic/verdict.js";
import type { Workspace } from "../workspace.js";
import { solveAsHornClauses, suitsHornSolver } from "./horn.js";
import type { Finding } from "./search.js";
import { Unrolling } from "./unrolling.js";

type Search = (budget: Budget) => Promise<Progress<Finding>>;

/** `review` checks a finding. If it gives nothing, the other searches go on. */
export function searchEmptiness<Result>(
  automaton: Combination,
  workspace: Workspace,
  backend: Backend,
  review: (finding: Finding) => Promise<Result | undefined>,
): Promise<Result | undefined> {
  const scheduler = new Scheduler<Result>(workspace.trace);
  const enter = (name: string, turnLength: (turns: number) => number, search: Search): void => {
    const run = async (budget: Budget): Promise<Progress<Result>> => {
      try {
        const progress = await search(budget);
        return progress === undefined || progress === UNFINISHED
          ? progress
          : await review(progress);
      } catch (error) {
        if (error instanceof GiveUp) return undefined;
        throw error;
      }
    };
    scheduler.add({ name, turnLength, run });
  };

  const unrolling = new Unrolling(automaton, workspace);
  enter(
    "unrolling",
    (turns) => 200 * 1.2 ** turns,
    (budget) => unrolling.run(budget),
  );

  const { context } = workspace;
  if (suitsHornSolver(automaton, context)) {
    enter(
      "horn",
      (turns) => 1000 * 4 ** turns,
      (budget) => solveAsHornClauses(automaton, context, backend, budget),
    );
  }
  return scheduler.run(workspace.budget);
}
