/**
 * Frame inference: T with A ⊨ ∃m. B ∗ T. Each cover of A by matches of B suggests a frame, which is
 * what the matches leave over. A suggestion is a frame once the entailment has been proved.
 */
import { exists, not, sep } from "../logic/builders.js";
import { openBinder } from "../logic/substitution.js";
import { isExistential, type Term, type Variable } from "../logic/terms.js";
import { TRUE } from "../logic/values.js";
import type { Verdict } from "../logic/verdict.js";
import { mentions } from "../prover/variables.js";
import { feasibleCases } from "./cases.js";
import { type Cover, CoverSearch, type Leaf } from "./cover.js";
import { disjunctionOf } from "./disjunction.js";
import { pairsUpWithWitnesses } from "./one-to-one.js";
import { type Atom, atomsIn, heapToTerm, keepAtoms, type OverlaidHeap } from "./overlaid-heap.js";
import { readHeaps } from "./reading.js";
import { simplifyHeap } from "./simplify.js";
import { entails, GLANCE_MILLISECONDS, satisfiability, type Workspace } from "./workspace.js";

export interface FrameProblem {
  readonly left: Term;
  /** The unknowns m, which are free in `right` and in a frame. */
  readonly parameters: readonly Variable[];
  readonly right: Term;
  /** Facts of the left side that are not the user's, so that a frame need not keep them. */
  readonly incidental?: readonly Term[];
}

/** The facts that a frame repeats, and those that go without saying. */
interface FactRoles {
  readonly stated: ReadonlySet<Term>;
  readonly incidental: readonly Term[];
}

/** After so many suggestions in a row that are wrong or old, the search ends. */
const MOST_REJECTIONS = 12;

/** Trying each subset of the atoms as the frame is for small heaps only. */
const MOST_GUESSED_ATOMS = 5;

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

/** Proved frames, no two of them equivalent. */
export async function* frames(problem: FrameProblem, workspace: Workspace): AsyncGenerator<Term> {
  const seen = new Set<Term>();
  const found: Term[] = [];
  let rejections = 0;

  for await (const frame of suggestions(problem, () => found.length > 0, workspace)) {
    const isNew = !seen.has(frame) && !(await isAmong(frame, found, workspace));
    seen.add(frame);

    if (isNew && (await isFrame(frame, problem, workspace))) {
      found.push(frame);
      rejections = 0;
      yield frame;
    } else if (++rejections > MOST_REJECTIONS) {
      return;
    }
  }
}

async function isFrame(
  frame: Term,
  { left, parameters, right }: FrameProblem,
  workspace: Workspace,
): Promise<boolean> {
  const whole = exists(parameters, sep([right, frame]));
  return (await pairsUpWithWitnesses(left, whole, workspace)) || entails(left, whole, workspace);
}

async function isAmong(
  frame: Term,
  others: readonly Term[],
  workspace: Workspace,
): Promise<boolean> {
  for (const other of others) {
    const isStronger = await entails(frame, other, workspace, GLANCE_MILLISECONDS);
    if (isStronger && (await entails(other, frame, workspace, GLANCE_MILLISECONDS))) return true;
  }
  return false;
}

async function* suggestions(
  problem: FrameProblem,
  hasFrame: () => boolean,
  workspace: Workspace,
): AsyncGenerator<Term> {
  const { left, parameters, right, incidental = [] } = problem;
  const given = readHeaps(left, workspace.budget);
  const wanted = readHeaps(right, workspace.budget).map((heap) => {
    return { ...heap, existentials: [...parameters, ...heap.existentials] };
  });

  const stated = new Set(
    given.flatMap(({ pure }) => pure).filter((fact) => !incidental.includes(fact)),
  );
  const roles = { stated, incidental };
  const cases = await feasibleCases(given, workspace);
  const mostDepth = wanted.reduce((depth, { layout }) => depth + 2 * atomsIn(layout).length, 4);

  let outlook: Verdict["answer"] = "unknown";

  for (let depth = 1; depth <= mostDepth; depth++) {
    const search = new CoverSearch(wanted, leavesExactHeap, workspace);
    for await (const cover of search.covers(cases, depth)) {
      yield await frameOf(cover, parameters, roles, workspace);
    }

    if (hasFrame()) return;
    if (outlook === "unknown")
      outlook = await lacksPart(problem, depth * GLANCE_MILLISECONDS, workspace);
    if (outlook === "sat") return;
    if (!search.wasCutOff) break;
  }

  if (given.length === 1 && parameters.length === 0)
    yield* guesses(given[0], problem, roles, workspace);
}

/** A frame is exact, so it cannot stand for an unknown part of the heap. */
function leavesExactHeap({ match }: Leaf): boolean {
  return match.unused.every(({ formula }) => formula !== TRUE);
}

/** Whether some model of the left side has no part that satisfies the right. */
function lacksPart(
  { left, parameters, right }: FrameProblem,
  milliseconds: number,
  workspace: Workspace,
): Promise<Verdict["answer"]> {
  const nowhere = not(exists(parameters, sep([right, TRUE])));
  return satisfiability([left, nowhere], workspace, milliseconds);
}

async function frameOf(
  cover: Cover,
  parameters: readonly Variable[],
  roles: FactRoles,
  workspace: Workspace,
): Promise<Term> {
  const heaps: OverlaidHeap[] = [];
  for (const leaf of cover) {
    heaps.push(
      await leftOver(leaf.heap, leaf.match.unused, valuesOf(parameters, leaf), roles, workspace),
    );
  }
  return disjunctionOf(
    heaps,
    (fact) => roles.stated.has(fact) || mentions(fact, (one) => parameters.includes(one)),
    workspace,
  );
}

/** A parameter that the match leaves open has no value, and others may be said in terms of it. */
function valuesOf(
  parameters: readonly Variable[],
  { match: { bindings } }: Leaf,
): Map<Variable, Term> {
  const isSayable = (value: Term): boolean => {
    return !mentions(value, (one) => bindings.unknowns.has(one) && !parameters.includes(one));
  };
  const values = parameters.map((parameter) => [parameter, bindings.resolve(parameter)] as const);
  return new Map(values.filter(([parameter, value]) => value !== parameter && isSayable(value)));
}

function leftOver(
  heap: OverlaidHeap,
  atoms: readonly Atom[],
  values: ReadonlyMap<Variable, Term>,
  roles: FactRoles,
  workspace: Workspace,
): Promise<OverlaidHeap> {
  const layout = keepAtoms(heap.layout, atoms);
  return simplifyHeap(
    { ...heap, layout, values, stated: heap.pure.filter((fact) => roles.stated.has(fact)) },
    workspace,
    roles.incidental,
  );
}

/** Where matching fails, a procedure may still show that some of the atoms make up the right side. */
async function* guesses(
  heap: OverlaidHeap,
  { left, right }: FrameProblem,
  roles: FactRoles,
  workspace: Workspace,
): AsyncGenerator<Term> {
  const atoms = atomsIn(heap.layout);
  let subsets: Atom[][] = [[]];

  for (const atom of atoms.length > MOST_GUESSED_ATOMS ? [] : atoms) {
    if (atom.formula !== TRUE)
      subsets = [...subsets, ...subsets.map((subset) => [...subset, atom])];
  }

  for (const subset of subsets.sort((one, other) => one.length - other.length)) {
    const frame = heapToTerm(await leftOver(heap, subset, new Map(), roles, workspace));
    if (await entails(left, sep([right, frame]), workspace, 2 * GLANCE_MILLISECONDS))
      return yield frame;
  }
}
