/** Definitions for the unknowns: derived, normalised, and then proved to meet each requirement. */
import { not } from "../../logic/builders.js";
import { freshCopies } from "../../logic/substitution.js";
import type { AbstractPredicate, UnknownPredicate } from "../../logic/symbols.js";
import { call } from "../../logic/terms.js";
import { entails, heapsOf, satisfiability, type Workspace } from "../workspace.js";
import { derive } from "./derivation.js";
import { normalise } from "./normalisation.js";
import { ruleOf, viewFrom } from "./paths.js";
import {
  type Drafts,
  type Problem,
  type Requirement,
  roleOf,
  type UnknownCall,
  unknownsIn,
} from "./problem.js";
import { presented } from "./presentation.js";
import { reusePredicates } from "./reuse.js";
import { dependenciesOf, illFormedIn, Solution } from "./solution.js";

const PROOF = { milliseconds: 2500, share: 0.5 };
const GLANCE = 60;
const REUSE = { share: 0.8 };

export interface Unmet {
  readonly requirement: Requirement;
  /** The precondition that no heap was found for, once it has to meet the requirement. */
  readonly emptied?: UnknownPredicate;
}

/** A draft for each unknown, those of frames included. */
export async function synthesise(problem: Problem, workspace: Workspace): Promise<Drafts | Unmet> {
  let failure: Unmet | undefined;

  for await (const candidate of candidates(problem, workspace)) {
    const outcome = await confirm(problem, candidate, workspace);
    if (outcome instanceof Solution) return shortened(problem, outcome.drafts, workspace);
    failure ??= outcome;
  }

  const wider = admitting(failure!.requirement, problem, workspace);
  const outcome = wider && (await synthesise(wider, workspace));
  return outcome instanceof Map ? outcome : failure!;
}

/** Cases by data give the weaker precondition, unless those by pointers alone admit as much. */
async function* candidates(problem: Problem, workspace: Workspace): AsyncGenerator<Solution> {
  const { drafts, hasDataGuard } = await derive(problem, true, workspace);
  const byData = new Solution(await normalise(drafts, problem.unknowns, workspace));
  if (!hasDataGuard) return yield byData;

  const byShape = await solve(problem, false, workspace);
  for (const { symbol, parameters, role } of problem.unknowns.values()) {
    if (role !== "pre") continue;

    const head = call(symbol, freshCopies(parameters));
    if (!(await entails(byData.apply(head), byShape.apply(head), workspace, GLANCE)))
      return yield* [byData, byShape];
  }
  yield* [byShape, byData];
}

async function solve(
  problem: Problem,
  guardsOnData: boolean,
  workspace: Workspace,
): Promise<Solution> {
  const { drafts } = await derive(problem, guardsOnData, workspace);
  return new Solution(await normalise(drafts, problem.unknowns, workspace));
}

async function confirm(
  problem: Problem,
  solution: Solution,
  workspace: Workspace,
): Promise<Solution | Unmet> {
  const illFormed = illFormedIn(solution.drafts);
  if (illFormed !== undefined) return { requirement: lastToAskFor(illFormed, problem) };

  const emptied = await emptyPrecondition(problem, solution, workspace);
  if (emptied !== undefined)
    return { requirement: await firstToEmpty(problem, emptied, workspace), emptied };

  const requirement = await firstUnproved(problem, solution, workspace);
  return requirement === undefined ? solution : { requirement };
}

function lastToAskFor(symbol: AbstractPredicate, { requirements, unknowns }: Problem): Requirement {
  const mentioning = requirements.filter(({ left, right }) =>
    unknownsIn([left, right], unknowns).some((unknown) => unknown.symbol === symbol),
  );
  return mentioning.at(-1) ?? requirements[0];
}

/** A known heap that has to meet a precondition exactly becomes one more case of it. */
function admitting(
  requirement: Requirement,
  problem: Problem,
  workspace: Workspace,
): Problem | undefined {
  const { left, right } = requirement;
  const { unknowns, admitted = [] } = problem;
  if (roleOf(right, unknowns) !== "pre" || unknownsIn([left], unknowns).length > 0)
    return undefined;
  if (admitted.some((one) => one.requirement === requirement)) return undefined;

  const { symbol, operands } = right as UnknownCall;
  const { parameters } = unknowns.get(symbol)!;
  const rules = heapsOf(left, workspace).map(({ pure, atoms }) => {
    const whole = { facts: pure, atoms, untouched: [], lent: [] };
    return ruleOf(viewFrom(whole, parameters, operands).path, parameters);
  });
  return { ...problem, admitted: [...admitted, { requirement, symbol, parameters, rules }] };
}

async function firstUnproved(
  { requirements }: Problem,
  solution: Solution,
  workspace: Workspace,
): Promise<Requirement | undefined> {
  for (const requirement of requirements) {
    const formulas = [solution.apply(requirement.left), not(solution.apply(requirement.right))];
    if ((await satisfiability(formulas, workspace, PROOF)) !== "unsat") return requirement;
  }
  return undefined;
}

async function isSatisfiable(
  { symbol, parameters }: UnknownPredicate,
  solution: Solution,
  workspace: Workspace,
): Promise<boolean> {
  const formula = solution.apply(call(symbol, freshCopies(parameters)));
  return (await satisfiability([formula], workspace, PROOF)) === "sat";
}

async function emptyPrecondition(
  { unknowns, requirements }: Problem,
  solution: Solution,
  workspace: Workspace,
): Promise<UnknownPredicate | undefined> {
  for (const unknown of requirements.length > 0 ? unknowns.values() : []) {
    if (unknown.role === "pre" && !(await isSatisfiable(unknown, solution, workspace)))
      return unknown;
  }
  return undefined;
}

async function firstToEmpty(
  problem: Problem,
  emptied: UnknownPredicate,
  workspace: Workspace,
): Promise<Requirement> {
  const all = problem.requirements;
  let [met, unmet] = [0, all.length];

  while (unmet - met > 1) {
    const middle = (met + unmet) >> 1;
    const solution = await solve(
      { ...problem, requirements: all.slice(0, middle) },
      true,
      workspace,
    );
    if (await isSatisfiable(emptied, solution, workspace)) met = middle;
    else unmet = middle;
  }
  return all[unmet - 1];
}

async function shortened(problem: Problem, drafts: Drafts, workspace: Workspace): Promise<Drafts> {
  const accepts = async (weaker: Drafts): Promise<boolean> =>
    (await firstUnproved(problem, new Solution(weaker), workspace)) === undefined;

  const short = await workspace.budget.turn(REUSE, (budget) =>
    reusePredicates(drafts, problem.unknowns, accepts, { ...workspace, budget }),
  );
  return short ?? drafts;
}

/** The user's unknowns in their order, and then the helpers that they call. */
export function shown(unknowns: Problem["unknowns"], drafts: Drafts): Drafts {
  const own = [...unknowns.values()].filter(({ role }) => role !== "frame");
  const symbols = new Set<AbstractPredicate>(own.map(({ symbol }) => symbol));

  for (const symbol of symbols) {
    for (const callee of dependenciesOf(symbol, drafts)) symbols.add(callee);
  }
  return new Map([...symbols].map((symbol) => [symbol, presented(drafts.get(symbol)!)]));
}
