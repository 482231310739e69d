/**
 * Bounded abduction: for a call P(E), a heap F with A ⊨ P(E) ∗ F ⊨ B. The prover's frame for P(E) is
 * the strongest F, so the caller has only the second entailment to test.
 */
import { freeVariablesOfHeap, heapToTerm } from "../../../heap/heap.js";
import { readChunks } from "../../../heap/reader.js";
import { tuplesOf } from "../../../logic/containers.js";
import { type Heap, isPointsTo, type Predicate } from "../../../logic/heap.js";
import { call, newVariable, nil, type Term, type Variable } from "../../../logic/terms.js";
import { freeVariables } from "../../../logic/traversal.js";
import { TRUE } from "../../../logic/values.js";
import { GiveUp } from "../../../logic/verdict.js";
import { parametersOf, predicatesIn, rootsOf, startsOf } from "../../../prover/predicates.js";
import { frames } from "../../frames.js";
import { reword } from "../../wording.js";
import { heapsOf, impliedBy, type Workspace } from "../../workspace.js";
import { isShared, type Pair, vocabularyOf } from "../pair.js";

/** Milliseconds of work for one frame. */
const FRAME_TIME = 120;
const MOST_PREDICATES = 6;
const MOST_ENDS = 8;

/** Consequences of the heap in which a call stands for some of its cells, or for several atoms. */
export async function* foldings(
  heap: Heap,
  pair: Pair,
  workspace: Workspace,
): AsyncGenerator<Heap> {
  if (heap.atoms.filter((atom) => atom !== TRUE).length < 2 && !heap.atoms.some(isPointsTo)) return;

  const all = [...predicatesIn([pair.right, pair.left]), ...(workspace.vocabulary ?? [])];
  const predicates = [...new Set(all)].filter(({ kind }) => kind === "predicate");
  const starts = [...new Set(heap.atoms.flatMap((atom) => startsOf(atom, workspace)))];
  const [named, unnamed] = [true, false].map((side) => {
    return starts.filter((start) => isShared(start, pair) === side);
  });

  for (const start of [...named, ...unnamed]) {
    for (const predicate of predicates.slice(0, MOST_PREDICATES)) {
      for (const atom of callsAt(start, predicate, heap, pair, workspace)) {
        const folded = await withCall(atom, heap, workspace);
        if (folded !== undefined && weightOf(folded) < weightOf(heap)) yield folded;
      }
    }
  }
}

/** Each folding lowers it, so they come to an end. */
function weightOf({ atoms }: Heap): number {
  return 2 * atoms.length + atoms.filter(isPointsTo).length;
}

interface OpenCall {
  readonly atom: Term;
  /** The operands that the match is to find. */
  readonly parameters: readonly Variable[];
}

/** First the call that takes all it can, and then those that end at nil or at a shared location. */
function callsAt(
  start: Term,
  predicate: Predicate,
  heap: Heap,
  pair: Pair,
  workspace: Workspace,
): OpenCall[] {
  const root = rootsOf(predicate, workspace).at(0);
  if (root === undefined || predicate.domain[root] !== start.sort) return [];

  const unknowns = parametersOf(predicate).map(({ name, sort }) => newVariable(name, sort));
  const mentioned = [...vocabularyOf([call(predicate, unknowns)])];
  if (mentioned.some((one) => !pair.shared.has(one) && !unknowns.includes(one as Variable)))
    return [];

  const shared = [...freeVariablesOfHeap(heap)].filter(
    (one) => pair.shared.has(one) && one !== start,
  );
  const choices = unknowns.map((unknown, position): Term[] => {
    if (position === root) return [start];
    if (!workspace.addresses.sorts.has(unknown.sort)) return [unknown];
    return [unknown, ...shared.filter(({ sort }) => sort === unknown.sort), nil(unknown.sort)];
  });

  const tuples = tuplesOf(choices, MOST_ENDS) ?? [unknowns.map((_, at) => choices[at][0])];
  return tuples.map((operands) => {
    const used = freeVariables(operands);
    return { atom: call(predicate, operands), parameters: unknowns.filter((one) => used.has(one)) };
  });
}

/** The existentials of the heap are constants to the frame, so that the call may have them. */
async function withCall(
  { atom, parameters }: OpenCall,
  heap: Heap,
  workspace: Workspace,
): Promise<Heap | undefined> {
  const problem = { left: heapToTerm({ ...heap, existentials: [] }), parameters, right: atom };

  const cases = await workspace.budget.turn(FRAME_TIME, async (budget) => {
    try {
      const { done, value } = await frames(problem, { ...workspace, budget }).next();
      return done ? [] : heapsOf(value, workspace, readChunks);
    } catch (error) {
      if (error instanceof GiveUp) return [];
      throw error;
    }
  });
  if (cases?.length !== 1) return undefined;

  const [{ existentials, pure, atoms }] = cases;
  return {
    existentials: [...heap.existentials, ...parameters, ...existentials],
    pure: [...new Set([...pure, ...impliedBy(heap.atoms, workspace).map(reword)])],
    atoms: [atom, ...atoms],
  };
}
