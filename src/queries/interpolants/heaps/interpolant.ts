/**
 * Interpolants between formulas about the heap. The left side, with its own constants hidden, is the
 * strongest one. It is weakened step by step for as long as it contradicts the right side.
 */
import { isPure } from "../../../heap/atoms.js";
import { heapToTerm } from "../../../heap/heap.js";
import { readHeaps } from "../../../heap/reader.js";
import { and, not, or } from "../../../logic/builders.js";
import type { Heap } from "../../../logic/heap.js";
import { literalsOf } from "../../../logic/literals.js";
import { isSpatial, type Term } from "../../../logic/terms.js";
import { conjuncts } from "../../../logic/traversal.js";
import { FALSE, TRUE } from "../../../logic/values.js";
import { isRefusal } from "../../../logic/verdict.js";
import { mentions } from "../../../prover/variables.js";
import { pureConsequence } from "../../pure.js";
import { heapsOf, type Workspace } from "../../workspace.js";
import type { Interpolate, Pair } from "../pair.js";
import { isRefutedSoon, Weakening } from "./weakening.js";

/** For the weakening of all cases. What has been reached by then is still an interpolant. */
const WEAKENING = { share: 0.6, milliseconds: 2500 };

export async function interpolateHeaps(
  pair: Pair,
  workspace: Workspace,
  interpolate: Interpolate,
): Promise<Term | undefined> {
  const { left, right } = pair;

  if (!isSpatial(left) || !isSpatial(right)) {
    const sides = [await dataOf(left, workspace), await dataOf(right, workspace)];
    return interpolate(sides[0], sides[1], workspace);
  }

  const data = await workspace.budget.turn({ share: 0.5 }, (budget) => {
    return dataInterpolant(pair, { ...workspace, budget }, interpolate);
  });
  const heaps = heapsOf(left, workspace);
  const budget = workspace.budget.part(WEAKENING);
  let cases: Term[] = [];

  for (const heap of heaps) {
    if (await isRefutedSoon([heapToTerm(heap), not(or(cases))], workspace)) continue;

    const weakening = new Weakening(heap, conjuncts([data ?? TRUE]), pair);
    await workspace.budget.turn({ share: 1 }, () => weakening.run({ ...workspace, budget }));
    cases.push(heapToTerm(weakening.result));
  }

  for (const one of cases.slice(0, -1)) {
    const others = cases.filter((other) => other !== one);
    if (await isRefutedSoon([one, not(or(others))], workspace)) cases = others;
  }
  return or(cases);
}

async function dataOf(formula: Term, workspace: Workspace): Promise<Term> {
  return isSpatial(formula) ? ((await pureConsequence(formula, workspace)) ?? TRUE) : formula;
}

/** A heap-free interpolant for the facts that the right side denies along with a shape. */
async function dataInterpolant(
  { left, right }: Pair,
  workspace: Workspace,
  interpolate: Interpolate,
): Promise<Term | undefined> {
  const literals = literalsOf([right]);
  const denied = literals.filter(isSpatial).map((literal) => factsOf(not(literal), workspace));
  const claims = denied.filter((facts) => facts !== TRUE);
  if (denied.length !== 1 || claims.length === 0) return undefined;

  const rest = and([...literals.filter(isPure), not(claims[0])]);
  return rest === FALSE ? TRUE : interpolate(await dataOf(left, workspace), rest, workspace);
}

/** Those that need none of its existentials, if the formula is one heap. */
function factsOf(formula: Term, { budget }: Workspace): Term {
  const heaps = readHeaps(formula, budget);
  if (isRefusal(heaps) || heaps.length !== 1) return TRUE;

  const [{ existentials, pure }]: Heap[] = heaps;
  return and(pure.filter((fact) => !mentions(fact, (one) => existentials.includes(one))));
}
