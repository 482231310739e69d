/**
 * All candidates, fairly. The smallest rule that the store accepts is free, and any other is a detour.
 * Round n has the candidates with n detours, so a list whose length is fixed at 1,000 comes in round 0.
 */
import { callsOf } from "../heap/heap.js";
import type { Heap } from "../logic/heap.js";
import type { Model } from "../logic/model.js";
import type { Term } from "../logic/terms.js";
import type { Decider } from "../logic/verdict.js";
import { AliasingSearch } from "./aliasing.js";
import { Candidate } from "./candidate.js";
import { depthFirst } from "./depth-first.js";
import { expectedUnfoldings, partsOf, unfoldingsOf } from "./parts.js";
import type { Pruning } from "./pruning.js";
import type { SearchSpace } from "./search-space.js";
import type { Work } from "./work.js";

/** Most counter-models come within so many steps, and inferring invariants would only delay them. */
const UNGUIDED_STEPS = 40;

/** Past this, even a round that is under way is given up. */
const MOST_UNGUIDED_STEPS = 120;

/** With pruning, a call is often forced to be a small tree. */
const GUIDED_UNFOLDINGS_PER_CALL = 6;

interface State {
  readonly parts: readonly Term[];
  readonly detours: number;
  readonly unfoldings: number;
}

export class Enumeration {
  private readonly candidate: Candidate;
  private expected: number;
  private steps = 0;
  private round = 0;
  private hasCandidates = false;
  /** Whether this round has left anything for a later one. */
  private isCutShort = true;

  constructor(
    private readonly space: SearchSpace,
    private readonly decide: Decider,
    private readonly pruning: Pruning,
  ) {
    this.candidate = new Candidate(space);
    this.expected = expectedUnfoldings(space);
  }

  /** It is still at the candidates with no detour. They are few, and likely to be counter-models. */
  get isInFirstRound(): boolean {
    return this.round === 0;
  }

  /** `null` if there are finitely many candidates, and none gave a model. */
  *search(): Work<Model | null> {
    for (; this.isCutShort; this.round++) {
      if (this.needsGuidance) yield* this.startAgainGuided();
      this.isCutShort = false;

      const model = yield* this.searchRound();
      if (model !== undefined) return model;
    }
    return null;
  }

  /**
   * Without invariants the store lets a tree grow at heights that cannot fit, and a single later round
   * of such trees can take minutes. A first round with no candidate at all is a sure sign of that.
   */
  private get needsGuidance(): boolean {
    const isAstray = this.steps > UNGUIDED_STEPS || !this.hasCandidates;
    return this.round > 0 && isAstray && this.pruning.canEngage;
  }

  private *searchRound(): Work<Model | undefined> {
    const { candidate, decide } = this;
    const start = candidate.store.mark();

    for (const state of depthFirst(this.roots(), (parent) => this.successors(parent))) {
      yield;
      this.steps++;
      if (this.steps > MOST_UNGUIDED_STEPS && this.needsGuidance) {
        candidate.store.undo(start);
        this.isCutShort = true;
        return undefined;
      }
      if (state.parts.length > 0 || !this.isNew(state)) continue;

      this.hasCandidates = true;
      const model = yield* new AliasingSearch(candidate, decide, this.isInFirstRound).search();
      if (model !== undefined) return model;
    }
    return undefined;
  }

  /** Rules that are pruned are no detours, so the rounds have other candidates than before. */
  private *startAgainGuided(): Work<void> {
    yield* this.pruning.engage();

    const calls = this.space.left.reduce((most, heap) => Math.max(most, callsOf(heap).length), 0);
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
    for (const heap of this.space.left) {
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
    for (const unfold of unfoldingsOf(parts[0], this.candidate)) {
      if (detours + cost > this.round) {
        this.isCutShort = true;
        return;
      }

      const rest = { parts: parts.slice(1), detours: detours + cost, unfoldings: unfoldings + 1 };
      if (yield* this.extended(rest, unfold())) cost = 1;
    }
  }

  private *extended(state: State, heap: Heap): Generator<State, boolean> {
    const mark = this.candidate.store.mark();
    const parts = [...partsOf(heap), ...state.parts];
    const isAccepted = this.candidate.add(heap) && !this.pruning.prunes(this.candidate, parts);
    if (isAccepted) yield { ...state, parts };

    this.candidate.store.undo(mark);
    return isAccepted;
  }
}
