/** The frames of one slice of the left side: A₀ ⊨ B ∗ T gives A₀ ∗ C ⊨ B ∗ T ∗ C, whatever C is. */
import { heapToTerm } from "../heap/heap.js";
import { readChunks } from "../heap/reader.js";
import { and, EMP, exists, not, or, sep, wsep } from "../logic/builders.js";
import { constantsOfDefinitions } from "../logic/call-graph.js";
import type { Heap } from "../logic/heap.js";
import { pairUp, substituter } from "../logic/substitution.js";
import { isNil, isOperation, type Term, type Variable } from "../logic/terms.js";
import { conjuncts, freeVariables } from "../logic/traversal.js";
import { isRefusal } from "../logic/verdict.js";
import { type Cover, CoverSearch, type Remainder } from "../prover/covers.js";
import { partnersOf, radiusFor, type Slice, slicesOf } from "../prover/slices.js";
import { TUNING } from "../prover/tuning.js";
import { mentions } from "../prover/variables.js";
import { joinCases, simplifyHeap, withUsedExistentials } from "./simplify.js";
import { entails, heapsOf, type Workspace } from "./workspace.js";

export interface FrameProblem {
  readonly left: Term;
  /** The unknowns m, which are free in `right` and in a frame. */
  readonly parameters: readonly Variable[];
  readonly right: Term;
  /** How the right side and a frame are joined. By default it is `sep`. */
  readonly join?: "sep" | "wsep";
  /** Facts of the left side that are not the user's, so that a frame need not keep them. */
  readonly incidental?: readonly Term[];
  /** Conjectures are taken on trust, and a procedure has to prove the frame. */
  readonly trustsLemmas?: boolean;
}

/** ∃m. B ∗ T, with the problem's join. */
export function withFrame({ parameters, right, join }: FrameProblem, frame: Term): Term {
  return exists(parameters, (join === "wsep" ? wsep : sep)([right, frame]));
}

/** A left side whose atoms are slices apart. */
interface Pieces extends Heap {
  /** They are the operands of one `wsep`, which may be carried along if that is the join too. */
  readonly areOverlaid?: boolean;
}

function piecesOf(heap: Heap, { join }: FrameProblem): Pieces {
  const isOverlay = (term: Term): boolean => isOperation(term, "wsep");
  if (join !== "wsep" || heap.atoms.length !== 1 || !isOverlay(heap.atoms[0])) return heap;

  const atoms: Term[] = [];
  for (const pending = [...heap.atoms]; pending.length > 0;) {
    const atom = pending.pop() as Term;
    if (isOverlay(atom)) for (const operand of atom.operands.toReversed()) pending.push(operand);
    else atoms.push(atom);
  }
  return { ...heap, atoms, areOverlaid: true };
}

/** Ever wider slices of one case of the left side, but for those that the prover cannot read. */
export function* localProblems(
  whole: Heap,
  problem: FrameProblem,
  workspace: Workspace,
  radius = radiusOf(problem, workspace),
): Generator<LocalFrames> {
  const heap = piecesOf(whole, problem);
  const { right } = problem;
  const { context, addresses, lemmas, trace } = workspace;
  const pure = [...conjuncts(context), ...heap.pure];

  for (const slice of slicesOf({ ...heap, pure }, [right], radius, addresses)) {
    const facts = pure.filter((fact) => slice.facts.has(fact));
    const atoms = heap.atoms.filter((_, position) => slice.atoms.has(position));
    trace.prover?.(`slice of ${atoms.length} atoms and ${facts.length} facts`);

    const left = [...facts, (heap.areOverlaid ? wsep : sep)(atoms)];
    const covers = CoverSearch.of({ ...problem, left }, workspace, lemmas);
    if (!isRefusal(covers)) yield new LocalFrames(covers, heap, slice, problem, workspace);
  }
}

function radiusOf({ parameters, right }: FrameProblem, workspace: Workspace): number {
  return radiusFor(heapsOf(exists(parameters, right), workspace, readChunks), workspace.addresses);
}

export class LocalFrames {
  /** The slice and the rest. An existential that both mention is bound in the rest. */
  private readonly near: Heap;
  private readonly carried: Heap;
  /** The assertions in the slice. */
  private readonly context: readonly Term[];
  private isSpent = false;
  /** A variable that neither the script nor the rest knows, so that a frame has to bind it. */
  readonly isLocal: (variable: Variable) => boolean;

  constructor(
    readonly covers: CoverSearch,
    private readonly heap: Pieces,
    readonly slice: Slice,
    private readonly problem: FrameProblem,
    private readonly workspace: Workspace,
  ) {
    const partOf = (isNear: boolean): Heap => ({
      existentials: heap.existentials,
      pure: heap.pure.filter((fact) => slice.facts.has(fact) === isNear),
      atoms: heap.atoms.filter((_, position) => slice.atoms.has(position) === isNear),
    });
    this.carried = withUsedExistentials(partOf(false));

    const own = heap.existentials.filter((one) => !this.carried.existentials.includes(one));
    const { pure, atoms } = partOf(true);
    this.near = { existentials: own, pure, atoms: heap.areOverlaid ? [wsep(atoms)] : atoms };
    this.context = conjuncts(workspace.context).filter((fact) => slice.facts.has(fact));

    const visible = new Set([
      ...freeVariables([...this.context, heapToTerm(this.near), problem.right]),
      ...problem.parameters,
    ]);

    // Later rounds take more lemmas, and with them more predicates.
    const { prover } = covers;
    this.isLocal = (variable) =>
      !visible.has(variable) &&
      !isNil(variable) &&
      !constantsOfDefinitions(prover.predicates).has(variable) &&
      !prover.lemmas.some(({ constants }) => constants?.includes(variable));
  }

  get isHopeful(): boolean {
    return !this.isSpent && !this.covers.prover.hasGivenUp;
  }

  /** Goes on up to this effort, and tells if there was a frame. Each is a list of disjuncts. */
  async *frames(effort: number): AsyncGenerator<Term[], boolean> {
    const time = this.slice.isWhole && effort > 1 ? Infinity : TUNING.sliceTime(effort);
    const cover = await this.workspace.budget.turn(time, (turn) => this.covers.run(turn, effort));
    if (cover === undefined) return false;

    this.isSpent = true;
    const first = await this.frameOf(cover);
    if (first === undefined) return false;
    yield first;

    for await (const other of this.covers.others(cover)) {
      const frame = await this.frameOf(other);
      if (frame !== undefined) yield frame;
    }
    return true;
  }

  private async frameOf(cover: Cover): Promise<Term[] | undefined> {
    const { parameters } = this.problem;
    const tidied: Heap[] = [];
    for (const remainder of this.covers.remainders(cover)) tidied.push(await this.tidy(remainder));

    const matters = (fact: Term): boolean =>
      this.near.pure.includes(fact) || mentions(fact, (one) => parameters.includes(one));
    const heaps = await joinCases(tidied, matters, this.context, this.workspace);

    // A lemma or a side condition may be beyond the prover, and still within reach of a procedure.
    const claim = (): Term => withFrame(this.problem, or(heaps.map(heapToTerm)));
    const isProved =
      (await this.covers.confirm(cover, heaps)) ||
      (await entails(heapToTerm({ ...this.near, existentials: [] }), claim(), this.workspace));
    if (!isProved) return undefined;
    return [...new Set(heaps)].map((heap) => heapToTerm(this.withCarried(heap)));
  }

  /** What a leaf knows of the conditions of B's cases. It may follow from atoms that B takes away. */
  private conditionsAt({ values, facts }: Remainder): Term[] {
    const { parameters, right } = this.problem;
    const cases = heapsOf(right, this.workspace);
    if (cases.length < 2) return [];

    const conditions = cases.flatMap(({ existentials, pure }) => {
      return pure.filter((fact) => !mentions(fact, (one) => existentials.includes(one)));
    });
    const atLeaf = conditions.map(substituter(pairUp(parameters, values)));
    return [...new Set([...atLeaf, ...atLeaf.map(not)])].filter((one) => facts.plainlyImply(one));
  }

  private tidy(remainder: Remainder): Promise<Heap> {
    const { parameters, incidental = [] } = this.problem;
    const { atoms, values } = remainder;
    const pure = [...remainder.pure, ...this.conditionsAt(remainder)];
    const known = [...this.context, ...incidental];
    const stated = this.near.pure.filter((fact) => !incidental.includes(fact));
    const learnt = pure.filter((fact) => !stated.includes(fact) && !known.includes(fact));

    const variables = freeVariables([and(stated), ...learnt, ...atoms, ...values]);
    const existentials = [...variables].filter(this.isLocal);
    const draft = { existentials, stated, learnt, atoms, values: pairUp(parameters, values) };
    return simplifyHeap(draft, known, this.workspace);
  }

  private withCarried(frame: Heap): Heap {
    const { heap, carried, problem } = this;
    const overlaid = (): Term[] => {
      const whole = piecesOf(
        { ...frame, atoms: [wsep([sep(frame.atoms), ...carried.atoms])] },
        problem,
      );
      return [wsep(whole.atoms)].filter((atom) => atom !== EMP);
    };

    return {
      existentials: [...carried.existentials, ...frame.existentials],
      pure: [...carried.pure.filter((fact) => !problem.incidental?.includes(fact)), ...frame.pure],
      atoms: heap.areOverlaid ? overlaid() : this.inOrder(frame),
    };
  }

  /** The atoms keep the order of A, and new ones stand where the first one is gone. */
  private inOrder(frame: Heap): Term[] {
    const { heap, slice } = this;
    const near = [...slice.atoms].sort((one, other) => one - other);
    const partners = partnersOf(this.near.atoms, frame.atoms, () => true);
    const kept = new Set([...partners.values()].map((position) => near[position]));
    const added = frame.atoms.filter((_, position) => !partners.has(position));
    const gap = near.find((position) => !kept.has(position));

    const atoms = heap.atoms.flatMap((atom, position) => {
      if (position === gap) return added;
      return kept.has(position) || !slice.atoms.has(position) ? [atom] : [];
    });
    return gap === undefined ? [...atoms, ...added] : atoms;
  }
}
