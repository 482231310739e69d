/** Emptiness of an alternating data automaton: the searches take turns until a finding stands. */
import type { Backend } from "../../backend/backend.js";
import type { Combination } from "../../evidence/automata/combination.js";
import { formulasOfAutomaton } from "../../logic/automata.js";
import type { Budget } from "../../logic/budget.js";
import { type Contender, type Progress, Scheduler, UNFINISHED } from "../../logic/scheduler.js";
import { BOOL, INT } from "../../logic/sorts.js";
import { isOperation } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { integerOf } from "../../logic/values.js";
import { GiveUp } from "../../logic/verdict.js";
import type { Workspace } from "../workspace.js";
import { LazyAbstraction } from "./abstraction.js";
import { ControlGraph } from "./control.js";
import { solveAsHornClauses, suitsHornSolver } from "./horn.js";
import { Images } from "./images.js";
import { presolving } from "./presolving.js";
import type { Finding } from "./search.js";
import { Unrolling } from "./unrolling.js";

/** The share of the work for each search beside the main one. */
const SIDE_WEIGHT = 1 / 4;

/** `review` checks a finding. If it gives nothing, the other searches go on. */
export function searchEmptiness<Result>(
  automaton: Combination,
  workspace: Workspace,
  backend: Backend,
  review: (finding: Finding) => Promise<Result | undefined>,
): Promise<Result | undefined> {
  const scheduler = new Scheduler<Result>(workspace.trace);

  for (const search of searchesFor(automaton, workspace, backend)) {
    const run = async (budget: Budget): Promise<Progress<Result>> => {
      try {
        const progress = await search.run(budget);
        const isFinding = progress !== undefined && progress !== UNFINISHED;
        return isFinding ? await review(progress) : progress;
      } catch (error) {
        if (error instanceof GiveUp) return undefined;
        throw error;
      }
    };
    scheduler.add({ ...search, run });
  }
  return scheduler.run(workspace.budget);
}

/** Those that may do without a backend come first. */
function searchesFor(
  automaton: Combination,
  workspace: Workspace,
  backend: Backend,
): Contender<Finding>[] {
  const { context, decide } = workspace;
  const isInProcess = isArithmetic(automaton, workspace);
  const tuned = isInProcess ? { ...workspace, decide: presolving(decide) } : workspace;

  const graph = new ControlGraph(automaton);
  const images = new Images(automaton, isInProcess);
  const splitting = new LazyAbstraction(automaton, graph, images, tuned, false);
  const joining = new LazyAbstraction(automaton, graph, images, tuned, true);
  const unrolling = new Unrolling(automaton, workspace);

  let expectsWord = false;

  // z3 starts afresh in each turn, so its turns grow fast.
  const horn: Contender<Finding> = {
    name: "horn",
    weight: () => SIDE_WEIGHT,
    turnLength: (turns) => 200 * 8 ** turns,
    async run(budget) {
      const result = await solveAsHornClauses(automaton, context, backend, budget);
      if (result !== "non-empty") return result;

      expectsWord = true;
      return undefined;
    },
  };
  return [
    { name: "splitting", run: (budget) => splitting.run(budget) },
    { name: "joining", weight: () => SIDE_WEIGHT, run: (budget) => joining.run(budget) },
    ...(suitsHornSolver(automaton, context) ? [horn] : []),
    {
      name: "unrolling",
      weight: () => (expectsWord ? 1 / SIDE_WEIGHT : SIDE_WEIGHT),
      turnLength: (turns) => 300 * 1.1 ** turns,
      run: (budget) => unrolling.run(budget),
    },
  ];
}

/** Every value follows from those of the constants, which rules out a division by zero. */
function isArithmetic(automaton: Combination, { context }: Workspace): boolean {
  return subterms([...automaton.variables, ...formulasOfAutomaton(automaton), ...context]).every(
    (term) => {
      const { kind, sort, operands } = term;
      const isDivision = isOperation(term, "div") || isOperation(term, "mod");
      if (isDivision && !integerOf(operands[1])) return false;
      return kind !== "binder" && kind !== "call" && (sort === INT || sort === BOOL);
    },
  );
}
