/** The search for a frame proves A ⊨ B ∗ true, and notes at each leaf what the `true` took. */
import type { Derivation } from "../evidence/proof/proof.js";
import type { Term } from "../logic/terms.js";
import { TRUE } from "../logic/values.js";
import type { Goal } from "./goal.js";
import type { Match } from "./matches.js";
import { atomAt } from "./moves.js";
import { isPredicateCall } from "../logic/heap.js";
import { mayBeEmpty } from "./predicates.js";
import type { Setting } from "./setting.js";
import { openGoals, type Step, unfold } from "./steps.js";
import { TUNING } from "./tuning.js";

/** A goal, and the match of a disjunct of its conclusion that closes it. */
export interface Leaf {
  readonly goal: Goal;
  readonly disjunct: number;
  readonly match: Match;
}

export class Leaves {
  /** By the steps that close them. */
  readonly found = new Map<Derivation, Leaf>();

  /**
   * `isOpen` tells for each disjunct of B whether it has a `true` of its own. A search that
   * `trustsLemmas` does not prove them, so its frame needs a proof by other means.
   */
  constructor(
    private readonly isOpen: readonly boolean[],
    readonly trustsLemmas = false,
    private readonly excluded: ReadonlySet<string> = new Set(),
  ) {}

  /** An atom that is at hand may then be wanted all the same. */
  get wantsAnother(): boolean {
    return this.excluded.size > 0;
  }

  /** A frame is exact, so it cannot stand for an unknown part of the heap. */
  admits(leaf: Leaf): boolean {
    const isExact = this.isOpen[leaf.disjunct] || !leftOverAtoms(leaf).includes(TRUE);
    return isExact && (!this.wantsAnother || !this.excluded.has(signatureOf(leaf)));
  }

  /** For a search that is to match other atoms than these leaves do. */
  besides(leaves: readonly Leaf[]): Leaves {
    return new Leaves(this.isOpen, this.trustsLemmas, new Set(leaves.map(signatureOf)));
  }
}

/** The numbers of the atoms that B does not take. */
export function leftOver({ match }: Pick<Leaf, "match">): readonly number[] {
  return match.sources.get(match.outermost[match.outermost.length - 1]) as readonly number[];
}

export function leftOverAtoms(leaf: Pick<Leaf, "goal" | "match">): Term[] {
  return leftOver(leaf).map((number) => atomAt(leaf.goal.parts, number));
}

/** Unfolds a call that is left over and can only be empty, so that the frame says so. */
export function emptyingStep(leaf: Leaf, setting: Setting): Step | undefined {
  const { goal } = leaf;

  for (const number of leftOver(leaf).slice(-TUNING.unslicedAtoms)) {
    const atom = atomAt(goal.parts, number);
    if (!isPredicateCall(atom) || !mayBeEmpty(atom.symbol, setting)) continue;

    const step = unfold(goal, number, setting);
    const cases = openGoals(step);
    if (cases.length === 1 && cases[0].parts.size < goal.parts.size) return step;
  }
  return undefined;
}

/** Which given atoms were taken, and in which order. Numbers stay the same along a branch. */
function signatureOf({ disjunct, match }: Leaf): string {
  const taken = [...match.sources.values()].filter((source) => typeof source === "number");
  return [disjunct, ...taken].join();
}
