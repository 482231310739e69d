/**
 * Covers the left side with cases, in each of which the wanted heap is matched. A case that has no
 * match is rewritten by a step. The depth grows by one at a time, so the first cover has few cases.
 */
import type { Case, Step } from "./cases.js";
import type { Match } from "./match.js";
import { Matcher } from "./matcher.js";
import type { OverlaidHeap } from "./overlaid-heap.js";
import { rootsOf } from "./rules.js";
import { Steps } from "./steps.js";
import type { Workspace } from "./workspace.js";

export interface Leaf extends Case {
  readonly wanted: OverlaidHeap;
  readonly match: Match;
}

export type Cover = readonly Leaf[];

/** How often one path may pass over the step that it likes best. */
const MOST_DETOURS = 3;

export class CoverSearch {
  /** Whether a greater depth could find more. */
  wasCutOff = false;

  constructor(
    private readonly wanted: readonly OverlaidHeap[],
    private readonly accepts: (leaf: Leaf) => boolean | Promise<boolean>,
    private readonly workspace: Workspace,
  ) {}

  /** The first cover of each case, and then the others of each in turn. */
  async *covers(cases: Step, depth: number, detours = MOST_DETOURS): AsyncGenerator<Cover> {
    const searches = cases.map((subject) => this.coversOf(subject, depth, detours));
    const chosen: Cover[] = [];

    for (const search of searches) {
      const first = await search.next();
      if (first.done) return;
      chosen.push(first.value);
    }
    yield chosen.flat();

    for (const [position, search] of searches.entries()) {
      for await (const cover of search) yield chosen.with(position, cover).flat();
    }
  }

  private async *coversOf(subject: Case, depth: number, detours: number): AsyncGenerator<Cover> {
    const { heap, facts } = subject;
    const matcher = new Matcher(heap, facts, this.workspace);
    let isMatched = false;

    for (const wanted of this.wanted) {
      for await (const match of matcher.matches(wanted)) {
        const leaf = { ...subject, wanted, match };
        if (!(await this.accepts(leaf))) continue;

        isMatched = true;
        yield [leaf];
      }
    }

    // Once there is a match, a step can lead to another only if some root is free to be chosen.
    const demands = matcher.demands.filter(({ formula, bindings }) => {
      return (
        !isMatched ||
        rootsOf(formula, this.workspace.budget).some((root) => !bindings.isKnown(root))
      );
    });
    if (demands.length === 0) return;
    this.wasCutOff ||= depth === 0 && !isMatched;
    if (depth === 0) return;

    for await (const step of new Steps(subject, this.workspace).toMeet(demands)) {
      if (isMatched && step.length > 1) continue;

      yield* this.covers(step, isMatched ? 0 : depth - 1, detours);
      if (detours-- === 0) return;
    }
  }
}
