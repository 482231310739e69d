/**
 * Frame inference: T with A ⊨ ∃m. B ∗ T. The prover covers a slice of A by matches of B, and what
 * they leave over is tidied and then confirmed by the checker. The rest of A joins it unread.
 *
 * Where the checker cannot settle a side condition, the claim is decided as by `check-entail`. Where
 * the prover finds nothing, it searches again with its conjectures taken on trust, and that claim too
 * has to be decided.
 */
import { isChunk } from "../heap/atoms.js";
import { heapToTerm } from "../heap/heap.js";
import { readChunks } from "../heap/reader.js";
import { exists, not, or } from "../logic/builders.js";
import { type Heap, isPointsTo } from "../logic/heap.js";
import { openBinder } from "../logic/substitution.js";
import { isExistential, isNil, isOperation, type Term, type Variable } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { isRefusal } from "../logic/verdict.js";
import { cancel } from "../prover/slices.js";
import { TUNING } from "../prover/tuning.js";
import { mentions } from "../prover/variables.js";
import { type FrameProblem, type LocalFrames, localProblems, withFrame } from "./local-frames.js";
import { withUsedExistentials } from "./simplify.js";
import { frameOfViews } from "./view-frames.js";
import { entails, heapsOf, satisfiability, type Workspace } from "./workspace.js";

/** Opens the existentials of these names. A dialect may have bound others around them. */
export function frameProblem(left: Term, right: Term, names: readonly string[]): FrameProblem {
  const parameters: Variable[] = [];
  const hidden: Variable[] = [];
  const pending = new Set(names);

  while (pending.size > 0 && isExistential(right)) {
    const { variables, body } = openBinder(right);
    for (const variable of variables)
      (names.includes(variable.name) ? parameters : hidden).push(variable);
    for (const { name } of variables) pending.delete(name);
    right = body;
  }
  return { left, parameters, right: exists(hidden, right) };
}

/** Proved frames, no two of them equivalent. Precondition: the right side has no borrow. */
export async function* frames(problem: FrameProblem, workspace: Workspace): AsyncGenerator<Term> {
  const cases = heapsOf(problem.left, workspace, readChunks);
  const searches = cases.map((heap) => framesOfCase(heap, problem, workspace));
  yield* combinedFrames(searches, workspace);
}

/** From a search for each case of the left side, which gives lists of disjuncts. */
export async function* combinedFrames(
  searches: readonly AsyncGenerator<Term[]>[],
  workspace: Workspace,
): AsyncGenerator<Term> {
  const chosen: Term[][] = [];

  for (const search of searches) {
    const { done, value } = await search.next();
    if (done) return;
    chosen.push(value);
  }
  const found = [or(chosen.flat())];
  yield found[0];

  let repeats = 0;
  for (const [position, search] of searches.entries()) {
    for await (const other of search) {
      const frame = or(chosen.with(position, other).flat());

      if (!(await isAmong(frame, found, workspace))) {
        found.push(frame);
        repeats = 0;
        yield frame;
      } else if (++repeats > TUNING.repeatedFrames) {
        return;
      }
    }
  }
}

async function isAmong(frame: Term, others: Term[], workspace: Workspace): Promise<boolean> {
  if (others.includes(frame)) return true;

  for (const other of others) {
    const isStronger = await entails(frame, other, workspace, TUNING.glanceTime);
    if (isStronger && (await entails(other, frame, workspace, TUNING.glanceTime))) return true;
  }
  return false;
}

/** Each round gives every slice more effort, the narrowest first. A frame is a list of disjuncts. */
async function* framesOfCase(
  whole: Heap,
  original: FrameProblem,
  workspace: Workspace,
): AsyncGenerator<Term[]> {
  const hasViews = whole.atoms.some((atom) => isOperation(atom, "and"));
  const namesMember = whole.pure.some((fact) => isOperation(fact, "set.member"));
  if ((hasViews || namesMember) && (yield* guessByViews(whole, original, workspace))) return;

  const [heap, problem] = withoutCommonChunks(whole, original, workspace);
  let slices: Iterable<LocalFrames> = localProblems(heap, problem, workspace);
  let isSettled = false;

  for (let effort = 0; effort <= TUNING.mostEffort; effort++) {
    const hopeful: LocalFrames[] = [];
    for (const slice of slices) {
      if (yield* slice.frames(effort)) return;
      if (slice.isHopeful) hopeful.push(slice);
    }

    // On cells alone no procedure does better than the prover, and a large model is costly.
    const hasCellsOnly = heap.atoms.every(isPointsTo) && heap.atoms.length > TUNING.guessedAtoms;
    if (hopeful.length === 0 && hasCellsOnly) return;

    if (!isSettled) {
      const nowhere = not(withFrame(problem, TRUE));
      const time = (effort + 1) * TUNING.glanceTime;
      const answer = await satisfiability([heapToTerm(heap), nowhere], workspace, time);
      if (answer === "sat") return;
      isSettled = answer === "unsat";
    }

    const isTime = effort === 1 || (effort === 0 && hopeful.length === 0);
    if (isTime && (yield* guesses(heap, problem, workspace))) return;
    if (hopeful.length === 0) return;
    slices = hopeful;
  }
}

/** Frames that the prover cannot prove, though a procedure may. Tells if there was one. */
async function* guesses(
  heap: Heap,
  problem: FrameProblem,
  workspace: Workspace,
): AsyncGenerator<Term[], boolean> {
  if (yield* framesOfConjuncts(heap, problem, workspace)) return true;
  if (yield* guessByViews(heap, problem, workspace)) return true;

  for (const slice of localProblems(heap, { ...problem, trustsLemmas: true }, workspace)) {
    if (yield* slice.frames(0)) return true;
  }

  const frame = problem.parameters.length === 0 && (await subsetFrame(heap, problem, workspace));
  if (frame) yield [frame];
  return Boolean(frame);
}

/** A conjunction of spatial formulas entails each of them. The first that B mentions is weakened. */
async function* framesOfConjuncts(
  heap: Heap,
  problem: FrameProblem,
  workspace: Workspace,
): AsyncGenerator<Term[], boolean> {
  const wanted = freeVariables([problem.right]);
  const position = heap.atoms.findIndex((atom) => {
    return isOperation(atom, "and") && mentions(atom, (one) => wanted.has(one) && !isNil(one));
  });
  let isFound = false;

  for (const conjunct of heap.atoms[position]?.operands ?? []) {
    const left = heapToTerm({ ...heap, atoms: heap.atoms.with(position, conjunct) });
    for await (const frame of frames({ ...problem, left }, workspace)) {
      isFound = true;
      yield [frame];
    }
  }
  return isFound;
}

async function* guessByViews(
  heap: Heap,
  problem: FrameProblem,
  workspace: Workspace,
): AsyncGenerator<Term[], boolean> {
  const frame = await frameOfViews({ ...problem, left: heapToTerm(heap) }, workspace);
  if (frame) yield [frame];
  return frame !== undefined;
}

/** An opaque atom of B is met by the same atom of A. */
function withoutCommonChunks(
  heap: Heap,
  problem: FrameProblem,
  { budget }: Workspace,
): [Heap, FrameProblem] {
  const wanted = readChunks(problem.right, budget);
  if (isRefusal(wanted) || wanted.length !== 1) return [heap, problem];

  const { left, right, common } = cancel(heap, wanted[0], isChunk);
  return common.length === 0 ? [heap, problem] : [left, { ...problem, right: heapToTerm(right) }];
}

/** Where matching fails, a procedure may still show that some of the atoms make up the right side. */
async function subsetFrame(
  heap: Heap,
  problem: FrameProblem,
  workspace: Workspace,
): Promise<Term | undefined> {
  let subsets: Term[][] = [[]];
  const isSmall = heap.atoms.length <= TUNING.guessedAtoms;
  for (const atom of heap.atoms.filter((one) => isSmall && one !== TRUE)) {
    subsets = [...subsets, ...subsets.map((subset) => [...subset, atom])];
  }

  const pure = heap.pure.filter((fact) => !problem.incidental?.includes(fact));
  for (const atoms of subsets.sort((one, other) => one.length - other.length)) {
    const frame = heapToTerm(withUsedExistentials({ ...heap, pure, atoms }));
    if (
      await entails(heapToTerm(heap), withFrame(problem, frame), workspace, 2 * TUNING.glanceTime)
    ) {
      return frame;
    }
  }
  return undefined;
}
