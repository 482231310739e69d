/** What the commands for verifiers work with, and the entailment that vouches for each result. */
import type { Budget, Portion } from "../logic/budget.js";
import { equal, not } from "../logic/builders.js";
import type { Layer } from "../logic/model.js";
import type { Term } from "../logic/terms.js";
import { GiveUp, isRefusal, type Verdict } from "../logic/verdict.js";
import type { Resources } from "../prover/setting.js";
import type { KnownLemmas } from "../prover/known-lemmas.js";
import { readHeaps } from "../heap/reader.js";
import { systemOf } from "../heap/rules.js";
import { type Heap, isPointsTo } from "../logic/heap.js";
import { conjuncts } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { Facts } from "../prover/facts.js";
import { establishInvariants, invariantsIn } from "../prover/invariants.js";
import { predicatesIn } from "../prover/predicates.js";
import { settingOf } from "../prover/prover.js";
import { disjointness, footprintOf, placement, summaryOf } from "../prover/separation.js";
import { layoutOf } from "../heap/overlays.js";
import { sharingsOf } from "../prover/shares/sharing.js";

export interface Workspace extends Resources {
  /** The heap-free assertions in scope. */
  readonly context: readonly Term[];
  readonly layers: readonly Layer[];
  readonly lemmas: KnownLemmas;

  /** That of the present command: a search for frames outlives the command that starts it. */
  readonly budget: Budget;
  /** Answers as `check-sat` would, with its evidence checked. */
  check(assertions: readonly Term[], budget: Budget): Promise<Verdict>;
}

/** Gives up if the formula has too many cases. */
export function heapsOf(formula: Term, { budget }: Workspace, read = readHeaps): Heap[] {
  const heaps = read(formula, budget);
  if (isRefusal(heaps)) throw new GiveUp(heaps.reason);
  return heaps;
}

/** The invariants of the calls, and what follows because the atoms are separate. */
export function impliedBy(atoms: readonly Term[], workspace: Workspace): Term[] {
  const predicates = predicatesIn(atoms);
  if (!isRefusal(systemOf(predicates, workspace)))
    establishInvariants(predicates, settingOf(workspace));

  const { leaves, indices } = layoutOf(atoms);
  const sharings = sharingsOf(leaves, workspace);
  const parts = leaves.map(({ atom, places }, position) => {
    const own = indices.filter(({ start, end }) => start === position && end === start + 1);
    const footprints = own.length > 0 && !isPointsTo(atom) ? own.map(({ set }) => set) : undefined;
    const summary = summaryOf(atom, invariantsIn(workspace));
    return {
      atom,
      avoided: [],
      footprints,
      sharing: sharings[position],
      ...summary,
      ...placement(atom, places, workspace),
    };
  });

  const unions = indices.map(({ set, start, end }) =>
    equal(set, footprintOf(parts.slice(start, end), set.sort) ?? set),
  );
  const facts = [
    ...unions,
    ...parts.flatMap(({ pure }) => pure),
    ...disjointness(parts, workspace.budget),
  ];
  return conjuncts(facts).filter((fact) => fact !== TRUE);
}

/** Between heap-free formulas. False also if it is not known soon. */
export function follows(
  premises: readonly Term[],
  claim: Term,
  workspace: Workspace,
): Promise<boolean> {
  return Facts.of(premises, settingOf(workspace)).imply(claim);
}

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
