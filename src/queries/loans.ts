/**
 * One step of a frame that borrows. A frame for K ∗ R tells what the m are, but has lost the cells of
 * R. So K alone is then taken from A, with those m, and what is left has to hold R still.
 */
import { heapToTerm } from "../heap/heap.js";
import { readChunks } from "../heap/reader.js";
import { and, EMP, exists, type Join, or, sep, wsep } from "../logic/builders.js";
import { type Heap, isPredicateCall, type PredicateCall } from "../logic/heap.js";
import { isShare } from "../logic/shares.js";
import { instantiate } from "../logic/substitution.js";
import { definitionOf } from "../logic/symbols.js";
import { isSpatial, type Term, type Variable, withOperands } from "../logic/terms.js";
import { foldTerm, subterms } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { cancel } from "../prover/slices.js";
import { TUNING } from "../prover/tuning.js";
import { mentions } from "../prover/variables.js";
import { withCutPoints } from "./cut-points.js";
import { frames } from "./frames.js";
import type { FrameProblem } from "./local-frames.js";
import { withUsedExistentials } from "./simplify.js";
import { entails, heapsOf, type Workspace } from "./workspace.js";

/** What one case of the right side asks for in one step. */
interface Demand {
  /** The fact that names the case. */
  readonly label: Term;
  readonly pure: readonly Term[];
  readonly taken: Term;
  readonly borrowed: Term;
}

/** One borrow of each case, and the unknowns that no earlier step has bound. */
export interface Step {
  readonly unknowns: readonly Variable[];
  readonly demands: readonly Demand[];
}

/** A disjunct of the frame of K ∗ R, and the case that it is for. */
interface Match {
  readonly rest: Heap;
  readonly demand: Demand;
  /** R, with its existentials among those of the rest. */
  readonly body: Term;
}

export class Loan {
  private readonly join: Join;

  /** Precondition: the left side has no existentials. */
  constructor(
    private readonly left: Heap,
    private readonly step: Step,
    private readonly joinName: FrameProblem["join"],
    private readonly workspace: Workspace,
    /** How often a call of the left side has been unfolded for this step. */
    private readonly unfoldings = 0,
  ) {
    this.join = joinName === "wsep" ? wsep : sep;
  }

  /** Each frame is a list of disjuncts. */
  async *frames(): AsyncGenerator<Heap[]> {
    const options = this.step.demands.map((demand) => ({
      demand,
      ...this.opened(demand.borrowed),
    }));
    const own = options.flatMap(({ variables }) => variables);
    const wanted = options.map(({ demand: { label, pure, taken }, body }) => {
      return and([label, ...pure, this.join([taken, body])]);
    });

    for await (const frame of this.framesFor(or(wanted), this.workspace, own)) {
      const rests = this.read(frame);
      const matches = rests.flatMap((rest) => {
        const option = options.find(
          ({ demand: { label } }) => label === TRUE || rest.pure.includes(label),
        );
        const existentials = [...own, ...rest.existentials];
        return option ? [{ ...option, rest: { ...rest, existentials } }] : [];
      });
      const heaps = matches.length === rests.length ? await this.givenBack(matches) : undefined;

      if (heaps !== undefined) yield heaps.map(withUsedExistentials);
      else if (this.unfoldings > 0) return;
    }
  }

  /** Where R is put back beside the rest, its own existentials have to be those that were matched. */
  private opened(borrowed: Term): { variables: readonly Variable[]; body: Term } {
    const heaps = this.step.unknowns.length > 0 ? this.read(borrowed) : [];
    if (heaps.length !== 1) return { variables: [], body: borrowed };
    return {
      variables: heaps[0].existentials,
      body: heapToTerm({ ...heaps[0], existentials: [] }),
    };
  }

  private async givenBack(matches: readonly Match[]): Promise<Heap[] | undefined> {
    const { unknowns, demands } = this.step;
    if (matches.every(({ demand }) => demand.borrowed === EMP))
      return matches.map(({ rest }) => rest);

    if (unknowns.length === 0 && demands.length === 1 && demands[0].taken === EMP)
      return [this.left];

    const untouched = await this.workspace.budget.turn(TUNING.borrowingTime, (budget) => {
      return this.untouched(matches, { ...this.workspace, budget });
    });
    const exact = untouched ?? (await this.unfolded(matches));
    if (exact !== undefined || this.unfoldings > 0) return exact;

    const heaps: Heap[] = [];
    for (const match of matches)
      heaps.push(...(await this.reassembled(match, matches.length === 1)));
    return heaps;
  }

  /** A without K, for the m that the matches have found, if that holds R. */
  private async untouched(
    matches: readonly Match[],
    workspace: Workspace,
  ): Promise<Heap[] | undefined> {
    const wanted = matches.map(({ rest, demand }) => {
      return and([demand.label, ...demand.pure, ...this.learntFrom(rest), demand.taken]);
    });
    const hasChoice = matches.some(({ demand }) => demand.taken !== EMP);
    // What no match has used is not searched for R, which keeps a failure local.
    const isUnmatched = (atom: Term): boolean =>
      this.left.atoms.indexOf(atom) === this.left.atoms.lastIndexOf(atom) &&
      matches.every(({ rest }) => rest.atoms.includes(atom));
    let count = 0;

    for await (const frame of this.framesFor(or(wanted), workspace)) {
      const heaps = this.read(frame);
      const near = heaps.map((heap) => cancel(heap, this.left, isUnmatched).left);
      if (await this.holdsBorrowed(near, workspace)) return heaps;
      if (!hasChoice || ++count === TUNING.borrowingMatches) break;
    }
    return undefined;
  }

  /**
   * Shares that are put side by side again may overlap, so R ∗ rest would say less than A. Instead the
   * call that the match has opened is unfolded in A, under its share, which gives terms for the m.
   */
  private async unfolded(matches: readonly Match[]): Promise<Heap[] | undefined> {
    const callsIn = (atoms: readonly Term[]): PredicateCall[] =>
      subterms(atoms, isSpatial).filter(isPredicateCall);
    const call = callsIn(this.left.atoms.filter(isShare)).find((one) => {
      return matches.some(({ rest }) => !callsIn(rest.atoms).includes(one));
    });
    if (call === undefined || this.unfoldings === TUNING.borrowingUnfoldings) return undefined;

    const body = instantiate(definitionOf(call.symbol), call.operands);
    const left = foldTerm(heapToTerm(this.left), withOperands, new Map([[call as Term, body]]));
    const heaps: Heap[] = [];

    for (const { existentials, ...heap } of this.read(left)) {
      const { step, joinName, workspace, unfoldings } = this;
      const loan = new Loan(
        { ...heap, existentials: [] },
        step,
        joinName,
        workspace,
        unfoldings + 1,
      );
      const { done, value } = await loan.frames().next();
      if (done) return undefined;

      for (const one of value)
        heaps.push({ ...one, existentials: [...existentials, ...one.existentials] });
    }
    return heaps;
  }

  private learntFrom({ pure, existentials }: Heap): Term[] {
    return pure.filter((fact) => {
      return !this.left.pure.includes(fact) && !mentions(fact, (one) => existentials.includes(one));
    });
  }

  /**
   * An m may name what A has no term for, such as the second cell of a list. Then R itself stands in
   * the frame, with A's cells cut out of it again. Where nothing is taken and that still forgets
   * something, A is conjoined.
   */
  private async reassembled({ rest, demand, body }: Match, isOnlyMatch: boolean): Promise<Heap[]> {
    const { left, workspace } = this;
    if (!isOnlyMatch && demand.taken === EMP) {
      const intact = { ...left, pure: [...left.pure, ...this.learntFrom(rest)] };
      if (await this.holdsBorrowed([intact])) return [intact];
    }

    const { left: lent, right: near, common } = cancel(left, rest, () => this.join === sep);
    const matched = heapToTerm({
      ...near,
      existentials: [],
      atoms: [this.join([body, sep(near.atoms)])],
    });
    const heaps: Heap[] = [];

    for (const one of this.read(matched)) {
      const heap = { ...one, existentials: [...rest.existentials, ...one.existentials] };
      const finer = await withCutPoints(heap, lent, workspace);
      const isBetter = sep(finer.atoms) !== sep(heap.atoms) && (await this.holdsBorrowed([finer]));
      heaps.push(isBetter ? finer : heap);
    }

    const frame = or(heaps.map(heapToTerm));
    const isFinal =
      demand.taken !== EMP ||
      (await entails(frame, sep(lent.atoms), workspace, TUNING.borrowingTime));
    if (isFinal) return heaps.map((heap) => ({ ...heap, atoms: [...heap.atoms, ...common] }));

    const local = isOnlyMatch && (await this.conjoinedLocally(rest, body));
    return [
      local || { ...rest, atoms: [and([sep(left.atoms), this.join([body, sep(rest.atoms)])])] },
    ];
  }

  /** L ∗ C ⊨ ∃m. (L ∧ R ∗ P) ∗ C if L ⊨ ∃m. R ∗ P. So the atoms C stay outside the conjunction. */
  private async conjoinedLocally(rest: Heap, borrowed: Term): Promise<Heap | undefined> {
    const { left, right, common } = cancel(this.left, rest, () => true);
    const matched = this.join([borrowed, sep(right.atoms)]);
    const claim = exists(this.step.unknowns, heapToTerm({ ...rest, atoms: [matched] }));

    const isProved = await entails(heapToTerm(left), claim, this.workspace, TUNING.borrowingTime);
    return isProved ? { ...rest, atoms: [and([sep(left.atoms), matched]), ...common] } : undefined;
  }

  /** T ⊨ R ∗ true, for the R of T's case. */
  private async holdsBorrowed(
    heaps: readonly Heap[],
    workspace = this.workspace,
  ): Promise<boolean> {
    const held = this.step.demands.map(({ label, borrowed }) => {
      return and([label, this.join([borrowed, TRUE])]);
    });
    const left = or(heaps.map(heapToTerm));
    const claim = { left, parameters: [], right: or(held), join: this.joinName };

    const first = await workspace.budget.turn(TUNING.borrowingTime, (budget) => {
      return frames(claim, { ...workspace, budget }).next();
    });
    return first !== undefined && !first.done;
  }

  private framesFor(
    right: Term,
    workspace: Workspace,
    own: readonly Variable[] = [],
  ): AsyncGenerator<Term> {
    const parameters = [...this.step.unknowns, ...own];
    const left = heapToTerm(this.left);
    return frames({ left, parameters, right, join: this.joinName }, workspace);
  }

  private read(frame: Term): Heap[] {
    return heapsOf(frame, this.workspace, readChunks);
  }
}
