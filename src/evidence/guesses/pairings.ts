/** Guesses which parts of one `sep` make up each part of another. Any answer is sound. */
import type { Budget } from "../../logic/budget.js";
import { groupBy } from "../../logic/containers.js";
import { isPointsTo } from "../../logic/heap.js";
import { isSpatial, type Term, type Variable } from "../../logic/terms.js";
import { freeAmong } from "../../logic/traversal.js";

export class Pairings {
  private readonly variables = new Map<Term, ReadonlySet<Variable>>();

  constructor(private readonly budget: Budget) {}

  /** For each part on the left, the position of one on the right. `undefined` if it looks hopeless. */
  guess(lefts: readonly Term[], rights: readonly Term[]): number[] | undefined {
    const owners = new Map<number, number>();
    const free = new Set(lefts.keys());
    const give = (left: number | undefined, right: number): boolean => {
      if (left !== undefined) owners.set(left, right);
      return left !== undefined && free.delete(left);
    };

    const twins = groupBy(lefts.keys(), (left) => keyOf(lefts[left]));
    const unmatched = [...rights.keys()].filter((right) => {
      return !give(twins.get(keyOf(rights[right]))?.pop(), right);
    });
    if (unmatched.some((right) => isPointsTo(rights[right]))) return undefined;

    for (const right of unmatched.filter((position) => isSpatial(rights[position]))) {
      const scores = [...free].map((left) => this.likeness(lefts[left], rights[right]));
      give(
        [...free][scores.indexOf(scores.reduce((one, other) => Math.max(one, other), 0))],
        right,
      );
    }

    // A pure part holds on any heap, so it is the best to take what is left.
    const taker = unmatched.find((right) => !isSpatial(rights[right])) ?? unmatched.at(-1) ?? 0;
    return lefts.map((_, left) => owners.get(left) ?? taker);
  }

  /** The share of their variables that both have. */
  private likeness(one: Term, other: Term): number {
    this.budget.tick();
    const [first, second] = [one, other].map((it) => freeAmong(it, () => true, this.variables));
    const common = [...first].filter((variable) => second.has(variable)).length;
    return common / (first.size + second.size - common + 1);
  }
}

/** Cells are paired by their addresses. */
function keyOf(part: Term): Term {
  return isPointsTo(part) ? part.operands[0] : part;
}
