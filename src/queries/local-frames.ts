/** The frames of one slice of the left side: A₀ ⊨ B ∗ T gives A₀ ∗ C ⊨ B ∗ T ∗ C, whatever C is. */
import { heapToTerm } from "../heap/heap.js";
import { readChunks } from "../heap/reader.js";
import { and, exists, or, sep } from "../logic/builders.js";
import { constantsOfDefinitions } from "../logic/call-graph.js";
import type { Heap } from "../logic/heap.js";
import { pairUp } from "../logic/substitution.js";
import { isNil, type Term, type Variable } from "../logic/terms.js";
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
  /** Facts of the left side that are not the user's, so that a frame need not keep them. */
  readonly incidental?: readonly Term[];
}

/** Ever wider slices of one case of the left side, but for those that the prover cannot read. */
export function* localProblems(
  heap: Heap,
  problem: FrameProblem,
  workspace: Workspace,
  radius = radiusOf(problem, workspace),
): Generator<LocalFrames> {
  const { parameters, right } = problem;
  const { context, addresses, lemmas, trace } = workspace;
  const pure = [...conjuncts(context), ...heap.pure];

  for (const slice of slicesOf({ ...heap, pure }, [right], radius, addresses)) {
    const facts = pure.filter((fact) => slice.facts.has(fact));
    const atoms = heap.atoms.filter((_, position) => slice.atoms.has(position));
    trace.prover?.(`slice of ${atoms.length} atoms and ${facts.length} facts`);

    const left = [...facts, sep(atoms)];
    const covers = CoverSearch.of({ left, parameters, right }, workspace, lemmas);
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
  private readonly isWhole: boolean;
  /** A variable that neither the script nor the rest knows, so that a frame has to bind it. */
  readonly isLocal: (variable: Variable) => boolean;

  constructor(
    readonly covers: CoverSearch,
    private readonly heap: Heap,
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
    this.near = { ...partOf(true), existentials: own };
    this.context = conjuncts(workspace.context).filter((fact) => slice.facts.has(fact));
    this.isWhole = slice.isWhole === true;

    const visible = new Set([
      ...freeVariables([...this.context, heapToTerm(this.near), problem.right]),
      ...constantsOfDefinitions(covers.prover.predicates),
      ...problem.parameters,
    ]);
    this.isLocal = (variable) => !visible.has(variable) && !isNil(variable);
  }

  get isHopeful(): boolean {
    return !this.covers.prover.hasGivenUp;
  }

  /** A search that has not ended goes on in the next round. */
  search(effort: number): Promise<Cover | undefined> {
    const time = this.isWhole && effort > 1 ? Infinity : TUNING.sliceTime(effort);
    return this.workspace.budget.turn(time, (turn) => this.covers.run(turn, effort));
  }

  /** The frame of this cover and of those that differ from it, each as a list of disjuncts. */
  async *frames(first: Cover): AsyncGenerator<Term[]> {
    yield* this.frameOf(first);
    for await (const cover of this.covers.others(first)) yield* this.frameOf(cover);
  }

  private async *frameOf(cover: Cover): AsyncGenerator<Term[]> {
    const { parameters, right } = this.problem;
    const tidied: Heap[] = [];
    for (const remainder of this.covers.remainders(cover)) tidied.push(await this.tidy(remainder));

    const matters = (fact: Term): boolean =>
      this.near.pure.includes(fact) || mentions(fact, (one) => parameters.includes(one));
    const heaps = await joinCases(tidied, matters, this.context, this.workspace);

    // A side condition on bags may be beyond the decider, and still within reach of a procedure.
    const claim = (): Term => exists(parameters, sep([right, or(heaps.map(heapToTerm))]));
    const isProved =
      (await this.covers.confirm(cover, heaps)) ||
      (await entails(heapToTerm({ ...this.near, existentials: [] }), claim(), this.workspace));
    if (isProved) yield [...new Set(heaps)].map((heap) => heapToTerm(this.withCarried(heap)));
  }

  private tidy({ pure, atoms, values }: Remainder): Promise<Heap> {
    const { parameters, incidental = [] } = this.problem;
    const known = [...this.context, ...incidental];
    const stated = this.near.pure.filter((fact) => !incidental.includes(fact));
    const learnt = pure.filter((fact) => !stated.includes(fact) && !known.includes(fact));

    const variables = freeVariables([and(stated), ...learnt, ...atoms, ...values]);
    const existentials = [...variables].filter(this.isLocal);
    const draft = { existentials, stated, learnt, atoms, values: pairUp(parameters, values) };
    return simplifyHeap(draft, known, this.workspace);
  }

  /** The atoms keep the order of A, and new ones stand where the first one is gone. */
  private withCarried(frame: Heap): Heap {
    const { heap, slice, carried, problem } = this;
    const near = [...slice.atoms].sort((one, other) => one - other);
    const partners = partnersOf(this.near.atoms, frame.atoms, () => true);
    const kept = new Set([...partners.values()].map((position) => near[position]));
    const added = frame.atoms.filter((_, position) => !partners.has(position));
    const gap = near.find((position) => !kept.has(position));

    const atoms = heap.atoms.flatMap((atom, position) => {
      if (position === gap) return added;
      return kept.has(position) || !slice.atoms.has(position) ? [atom] : [];
    });
    return {
      existentials: [...carried.existentials, ...frame.existentials],
      pure: [...carried.pure.filter((fact) => !problem.incidental?.includes(fact)), ...frame.pure],
      atoms: gap === undefined ? [...atoms, ...added] : atoms,
    };
  }
}
