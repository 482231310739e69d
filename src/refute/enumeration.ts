/**
 * All shapes, fairly. The smallest rule that the store accepts is free, and any other is a detour.
 * Round n has the shapes with n detours, so a list whose length is fixed at 1,000 comes in round 0.
 */
import type { SymbolicHeap } from "../heap/symbolic-heap.js";
import type { Model } from "../logic/model.js";
import type { Decider } from "../logic/verdict.js";
import { depthFirst } from "./depth-first.js";
import { Judge } from "./judge.js";
import type { Outlook } from "./outlook.js";
import { expectedUnfoldings, type Part, partsOf, unfoldingsOf } from "./parts.js";
import type { Problem } from "./problem.js";
import { Shape } from "./shape.js";
import type { Work } from "./work.js";

/** Most counter-models come within so many steps, and inferring invariants would only delay them. */
const UNGUIDED_STEPS = 40;

/** With the outlook, a call is often forced to be a small tree. */
const GUIDED_UNFOLDINGS_PER_CALL = 6;

interface State {
  readonly parts: readonly Part[];
  readonly detours: number;
  readonly unfoldings: number;
}

export class Enumeration {
  private readonly shape: Shape;
  private expected: number;
  private steps = 0;
  private round = 0;
  /** Whether this round has left anything for a later one. */
  private isCutShort = true;

  constructor(
    private readonly problem: Problem,
    private readonly decide: Decider,
    private readonly outlook: Outlook,
  ) {
    this.shape = new Shape(problem);
    this.expected = expectedUnfoldings(problem);
  }

  /** It is still at the shapes with no detour. They are few, and likely to be counter-models. */
  get isInFirstRound(): boolean {
    return this.round === 0;
  }

  /** `null` if there are finitely many shapes, and none gave a model. */
  *search(): Work<Model | null> {
    for (; this.isCutShort; this.round++) {
      if (this.steps > UNGUIDED_STEPS && this.outlook.canEngage) yield* this.startAgainGuided();
      this.isCutShort = false;

      for (const state of depthFirst(this.roots(), (parent) => this.successors(parent))) {
        yield;
        this.steps++;
        if (state.parts.length > 0 || !this.isNew(state)) continue;

        const model = yield* new Judge(this.shape, this.decide, this.isInFirstRound).search();
        if (model !== undefined) return model;
      }
    }
    return null;
  }

  /** Rules that the outlook refuses are no detours, so the rounds have other shapes than before. */
  private *startAgainGuided(): Work<void> {
    yield* this.outlook.engage();

    const calls = this.problem.left.reduce((most, heap) => Math.max(most, heap.calls.length), 0);
    this.expected += GUIDED_UNFOLDINGS_PER_CALL * calls;
    this.round = 0;
  }

  /** Free steps may go on for ever, so their number is limited too. */
  private mostUnfoldings(round: number): number {
    return this.expected + 4 * round;
  }

  private isNew({ detours, unfoldings }: State): boolean {
    return detours === this.round || unfoldings > this.mostUnfoldings(this.round - 1);
  }

  private *roots(): Generator<State> {
    for (const heap of this.problem.left) {
      yield* this.extended({ parts: [], detours: 0, unfoldings: 0 }, heap);
    }
  }

  private *successors({ parts, detours, unfoldings }: State): Generator<State> {
    if (parts.length === 0) return;
    if (unfoldings >= this.mostUnfoldings(this.round)) {
      this.isCutShort = true;
      return;
    }

    let cost = 0;
    for (const unfold of unfoldingsOf(parts[0], this.shape)) {
      if (detours + cost > this.round) {
        this.isCutShort = true;
        return;
      }

      const rest = { parts: parts.slice(1), detours: detours + cost, unfoldings: unfoldings + 1 };
      if (yield* this.extended(rest, unfold())) cost = 1;
    }
  }

  private *extended(state: State, heap: SymbolicHeap): Generator<State, boolean> {
    const mark = this.shape.store.mark();
    const parts = [...partsOf(heap), ...state.parts];
    const isAccepted = this.shape.add(heap) && !this.outlook.isHopeless(this.shape, parts);
    if (isAccepted) yield { ...state, parts };

    this.shape.store.undo(mark);
    return isAccepted;
  }
}
