/** Small unfoldings of a call. Conjectures are read off them and tested on them. */
import { type Scope } from "../../heap/definitions.js";
import { callsOf } from "../../heap/heap.js";
import { rulesOf, unfoldCall } from "../../heap/rules.js";
import { wsep } from "../../logic/builders.js";
import { callsItself } from "../../logic/call-graph.js";
import {
  type Heap,
  isPointsTo,
  isPredicateCall,
  type Predicate,
  type PredicateCall,
} from "../../logic/heap.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { type Goal, goalOf } from "../goal.js";
import { calleesOf, callOf, freshParameters, heightsOf, isChain } from "../predicates.js";
import { type Setting } from "../setting.js";
import { TUNING } from "../tuning.js";

export interface Sample {
  readonly goal: Goal;
  /** What became of the operands of the call. */
  readonly operands: readonly Term[];
  readonly cellCount: number;
}

interface Plan {
  /** The case to start with. */
  readonly first: number;
  readonly growth: number;
  /** Which of several cases to take. */
  readonly seed: number;
  readonly staysFolded: (callee: Predicate) => boolean;
}

export function unfoldByPlan(root: PredicateCall, plan: Plan, setting: Scope): Heap | undefined {
  const heaps = [unfoldCall(root, setting)[plan.first]];
  const atoms: Term[] = [];
  let { growth, seed } = plan;

  for (const heap of heaps) {
    for (const atom of heap.atoms.flatMap(withCallsApart)) {
      if (!isPredicateCall(atom) || plan.staysFolded(atom.symbol)) {
        atoms.push(atom);
        continue;
      }

      // Every other sample keeps its growth for the spine, so that the ends of the spine differ.
      const isSpine = !callsItself(root.symbol) || calleesOf(atom.symbol, setting).has(root.symbol);
      const grows = growth > 0 && (isSpine || plan.seed % 2 === 1);
      const choices = casesToTake(atom.symbol, grows, setting);
      if (choices.length === 0 || heaps.length > TUNING.unfoldingsInSample) return undefined;

      if (grows && callsItself(atom.symbol)) growth--;
      seed = nextSeed(seed);
      heaps.push(unfoldCall(atom, setting)[choices[seed % choices.length]]);
    }
  }

  const existentials = heaps.flatMap((heap) => heap.existentials);
  return atoms.includes(TRUE)
    ? undefined
    : { existentials, pure: heaps.flatMap((heap) => heap.pure), atoms };
}

/** A record that `wsep` joins to calls is sampled apart from them, which is one of its models. */
function withCallsApart(atom: Term): Term[] {
  if (!isOperation(atom, "wsep")) return [atom];

  const cells = atom.operands.filter(isPointsTo);
  const calls = atom.operands.filter(isPredicateCall);
  const isRecord = cells.length > 0 && cells.length + calls.length === atom.operands.length;
  return isRecord ? [wsep(cells), ...calls] : [atom];
}

/** A linear congruential generator, so that the same predicate gets the same samples. */
function nextSeed(seed: number): number {
  return (seed * 75 + 74) % 65537;
}

function casesToTake(predicate: Predicate, grows: boolean, setting: Scope): number[] {
  const heights = heightsOf(predicate, setting);
  const finite = [...heights.keys()].filter((index) => heights[index] < Infinity);
  const shortest = finite.filter((index) => heights.every((other) => heights[index] <= other));

  const longer = finite.filter((index) => !shortest.includes(index));
  return grows && longer.length > 0 ? longer : shortest;
}

/** By the predicate and the callees that stay folded. Facts hold a setting, so they end with it. */
const knownSamples = new WeakMap<Setting, Map<string, readonly Sample[]>>();

/** Consistent unfoldings that start with each of the cases, the most general ones first. */
export function samplesOf(
  predicate: Predicate,
  staysFolded: Plan["staysFolded"],
  setting: Setting,
): readonly Sample[] {
  const known = knownSamples.get(setting) ?? new Map<string, readonly Sample[]>();
  const key = [predicate, ...[...calleesOf(predicate, setting)].filter(staysFolded)]
    .map(({ id }) => id)
    .join();

  const samples = known.get(key) ?? drawSamples(predicate, staysFolded, setting);
  knownSamples.set(setting, known.set(key, samples));
  return samples;
}

function drawSamples(
  predicate: Predicate,
  staysFolded: Plan["staysFolded"],
  setting: Setting,
): Sample[] {
  const samples = new Map<string, Sample>();
  const caseCount = heightsOf(predicate, setting).length;

  for (let first = 0; first < caseCount; first++) {
    for (const [index, growth] of growthsFor(predicate, first, setting).entries()) {
      const root = callOf(predicate, freshParameters(predicate));
      const plan = { first, growth, seed: first * 2 + index, staysFolded };
      const heap = unfoldByPlan(root, plan, setting);
      const key = `${first} ${heap?.atoms.length} ${caseCount > 2 ? index % 2 : 0}`;
      if (heap === undefined || samples.has(key)) continue;

      const sample = sampleOf(root, heap, setting);
      if (!sample.goal.facts.plainlyImply(FALSE)) samples.set(key, sample);
    }
  }

  const variety = ({ operands }: Sample): number => new Set(operands).size;
  const excess = ({ cellCount }: Sample): number =>
    cellCount < TUNING.tellingSampleSize
      ? TUNING.unfoldingsInSample * (TUNING.tellingSampleSize - cellCount)
      : cellCount;
  return [...samples.values()].sort((one, other) => {
    return variety(other) - variety(one) || excess(one) - excess(other);
  });
}

/** How often each sample that starts with this case takes one that is longer than it need be. */
function growthsFor(predicate: Predicate, first: number, setting: Scope): number[] {
  const cases = rulesOf(predicate, setting);
  if (callsOf({ atoms: cases[first].atoms.flatMap(withCallsApart) }).length === 0) return [0];
  if (cases.length > 3) return [0, 1 + (first % 2)];
  return cases.length < 3 && isChain(predicate, setting) ? [0, 1, 2] : [0, 1, 2, 2];
}

function sampleOf(root: PredicateCall, heap: Heap, setting: Setting): Sample {
  const conclusion = [{ existentials: [], pure: [], atoms: [root] }];
  const goal = goalOf({ ...heap, variables: [], avoided: [], conclusion }, setting);
  const [{ operands }] = goal.conclusion[0].atoms;
  return { goal, operands, cellCount: heap.atoms.filter(isPointsTo).length };
}
