/** The left side as a disjunction of heaps, each with what is known of it. */
import { isPredicateCall, type PredicateCall } from "../logic/heap.js";
import { Facts } from "./facts.js";
import { type Atom, type OverlaidHeap, replaceAtom } from "./overlaid-heap.js";
import { casesOfCall } from "./rules.js";
import type { Workspace } from "./workspace.js";

/** One case of the left side. */
export interface Case {
  readonly heap: OverlaidHeap;
  readonly facts: Facts;
}

/** The cases that cover a heap, without those that are contradictory. */
export type Step = readonly Case[];

export type Call = Atom & { readonly formula: PredicateCall };

export function callsAmong(atoms: readonly Atom[]): Call[] {
  return atoms.filter((atom): atom is Call => isPredicateCall(atom.formula));
}

export async function feasibleCases(
  heaps: readonly OverlaidHeap[],
  workspace: Workspace,
): Promise<Step> {
  const cases: Case[] = [];

  for (const heap of heaps) {
    const facts = await Facts.of(heap, workspace);
    if (!(await facts.areContradictory())) cases.push({ heap, facts });
  }
  return cases;
}

export function unfold(heap: OverlaidHeap, call: Call, workspace: Workspace): Promise<Step> {
  const pieces = casesOfCall(call.formula, workspace.budget);
  return feasibleCases(
    pieces.map((piece) => replaceAtom(heap, call, piece)),
    workspace,
  );
}
