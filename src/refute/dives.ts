/**
 * Large candidates, which the enumeration would reach too late. A dive gives each call of the left side
 * a size to aim at, takes larger rules until that is used up, and tries the first candidate that it
 * completes. The first dives give all calls the same size. Later ones draw sizes at random, with a
 * liking for small ones and for those near the numbers in the problem.
 */
import { MAXIMUM_CELLS } from "../evidence/evaluator.js";
import { cellsOf } from "../heap/heap.js";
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

/** Short lists of either parity, and perfect binary trees. */
const UNIFORM_SIZES = [1, 2, 3, 4, 7, 15];

/** The parts that are left to unfold. */
type State = readonly { readonly part: Term; readonly size: number }[];

export class Dives {
  private readonly candidate: Candidate;
  private readonly expected: number;
  private readonly lengths: readonly number[];
  private seed = 1;
  private count = 0;

  constructor(
    private readonly space: SearchSpace,
    private readonly decide: Decider,
    private readonly pruning: Pruning,
  ) {
    this.candidate = new Candidate(space);
    this.expected = expectedUnfoldings(space);
    this.lengths = space.numbers.filter((number) => number > 2 && number < MAXIMUM_CELLS);
  }

  *search(): Work<Model> {
    for (;;) {
      yield;
      this.count++;

      for (const heap of this.space.left) {
        const start = this.candidate.store.mark();
        const model = this.candidate.add(heap) ? yield* this.dive(this.sized(heap)) : undefined;
        if (model !== undefined) return model;
        this.candidate.store.undo(start);
      }
    }
  }

  private *dive(root: State): Work<Model | undefined> {
    let steps = root.reduce((sum, { size }) => sum + 4 * size, 8 + 2 * this.expected);

    for (const state of depthFirst([root].values(), (parent) => this.successors(parent))) {
      yield;
      if (state.length === 0)
        return yield* new AliasingSearch(this.candidate, this.decide).search();
      if (--steps < 0) break;
    }
    return undefined;
  }

  private get isUniform(): boolean {
    return this.count <= UNIFORM_SIZES.length;
  }

  private sized(heap: Heap): State {
    const parts = partsOf(heap);
    if (this.isUniform) return parts.map((part) => ({ part, size: UNIFORM_SIZES[this.count - 1] }));

    const small = 2 + this.below(1 + Math.floor(Math.log2(this.count)));
    const large = this.below(2 * parts.length);
    return this.shuffled(parts).map((part, position) => {
      return { part, size: position === large ? this.largeSize() : this.below(small) };
    });
  }

  private largeSize(): number {
    const { lengths } = this;
    if (lengths.length === 0 || this.below(3) === 0)
      return this.below(8 + Math.sqrt(8 * this.count));
    return lengths[this.below(lengths.length)] + this.below(5) - 2;
  }

  private *successors(state: State): Generator<State> {
    const [{ part, size }, ...rest] = state;
    const unfoldings = unfoldingsOf(part, this.candidate);
    const order =
      size > 0 ? [...this.shuffled(unfoldings.slice(1)), ...unfoldings.slice(0, 1)] : unfoldings;

    for (const unfold of order) {
      const mark = this.candidate.store.mark();
      const heap = unfold();
      if (this.candidate.add(heap)) {
        const next = [
          ...this.shared(partsOf(heap), size - Math.max(cellsOf(heap).length, 1)),
          ...rest,
        ];
        const parts = next.map((entry) => entry.part);
        if (!this.pruning.prunes(this.candidate, parts)) yield next;
      }
      this.candidate.store.undo(mark);
    }
  }

  /** Divides a size among parts, half of the time evenly. */
  private shared(parts: readonly Term[], total: number): State {
    let left = Math.max(total, 0);

    return this.shuffled(parts).map((part, position) => {
      const others = parts.length - position - 1;
      const isEven = others === 0 || this.isUniform || this.count % 2 === 0;
      const size = isEven ? Math.ceil(left / (others + 1)) : this.below(left + 1);
      left -= size;
      return { part, size };
    });
  }

  private shuffled<Item>(items: readonly Item[]): Item[] {
    const rest = [...items];
    return items.map(() => rest.splice(this.below(rest.length), 1)[0]);
  }

  /** Lehmer's generator, so that the same query gets the same dives. */
  private below(limit: number): number {
    this.seed = (this.seed * 48_271) % 2_147_483_647;
    return this.seed % Math.ceil(limit);
  }
}
