/** Tests a conjecture on a few small unfoldings, which costs far less than failing to prove it. */
import { type Sequent } from "../../evidence/proof/proof.js";
import { hasOverlay } from "../../heap/atoms.js";
import { and, notEqual, or } from "../../logic/builders.js";
import { type Heap, isPointsTo, isPredicateCall } from "../../logic/heap.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { FALSE } from "../../logic/values.js";
import { obligationsOf } from "../folding.js";
import { type Goal, goalOf, hasWands, undecidedAliases } from "../goal.js";
import { Matcher } from "../matcher.js";
import { heightsOf } from "../predicates.js";
import { type Setting } from "../setting.js";
import { TUNING } from "../tuning.js";
import { unfoldByPlan } from "./samples.js";
import { reachableBodies } from "../../logic/call-graph.js";
import { Feature, hasFeature } from "../../logic/features.js";

export async function failsOnSample(sequent: Sequent, setting: Setting): Promise<boolean> {
  if (hasOverlay(sequent.atoms) || reachesShare(sequent)) return false;
  const seen = new Set<string>();

  for (let trial = 0; trial < TUNING.testSamples; trial++) {
    const sample = sampleOf(sequent, trial, setting);
    const key = `${trial % 2} ${sample?.atoms.length}`;
    if (sample === undefined || hasOverlay(sample.atoms) || seen.has(key)) continue;

    seen.add(key);
    if (await hasCounterModel(goalOf(sample, setting), setting)) return true;
  }
  return false;
}

/** A match alone does not tell if a share is there: it may have to be split off first. */
function reachesShare({ atoms, conclusion }: Sequent): boolean {
  const all = [...atoms, ...conclusion.flatMap((heap) => heap.atoms)];
  return [...all, ...reachableBodies(all)].some((term) => hasFeature(term, Feature.share));
}

function sampleOf(sequent: Sequent, trial: number, setting: Setting): Sequent | undefined {
  const pure = [...sequent.pure];
  const atoms: Term[] = [];

  for (const [position, atom] of sequent.atoms.entries()) {
    let heap: Heap | undefined = { existentials: [], pure: [], atoms: [atom] };
    if (isPredicateCall(atom)) {
      const caseCount = heightsOf(atom.symbol, setting).length;
      const first = (trial >> (position % 3)) % caseCount;
      const plan = { first, growth: trial >> 1, seed: trial + position, staysFolded: () => false };
      heap = caseCount === 0 ? undefined : unfoldByPlan(atom, plan, setting);
    }
    if (heap === undefined) return undefined;

    for (const part of heap.atoms) atoms.push(part);
    for (const fact of heap.pure) pure.push(fact);
    for (const { location } of sequent.avoided.filter((entry) => entry.atom === position)) {
      const addresses = heap.atoms.filter(isPointsTo).map((cell) => cell.operands[0]);
      for (const address of addresses) {
        if (address.sort === location.sort) pure.push(notEqual(address, location));
      }
    }
  }
  return { ...sequent, pure, atoms, avoided: [] };
}

/** That an address is a member may make it that of a cell, and the matcher would not see it. */
function mayAlias(fact: Term, { addresses }: Setting): boolean {
  const [member] = fact.operands;
  return isOperation(fact, "set.member") && addresses.isAddress(member);
}

/** Precondition: the goal has no call on its left. */
async function hasCounterModel(goal: Goal, setting: Setting): Promise<boolean> {
  const { facts } = goal;
  if (hasWands(goal) || facts.plainlyImply(FALSE) || undecidedAliases(goal).length > 0)
    return false;
  if (goal.stated.some((fact) => mayAlias(fact, setting))) return false;

  const alternatives: Term[] = [];
  for (const heap of goal.conclusion) {
    const matcher = new Matcher(goal, { lemmas: [], mostSteps: TUNING.matchStepsToTest }, setting);
    for (const match of matcher.matches(heap)) {
      const condition = and(obligationsOf(match));
      if (facts.plainlyImply(condition)) return false;
      alternatives.push(condition);
    }
    if (!matcher.isExhaustive) return false;
  }
  return !(await facts.imply(or(alternatives)));
}
