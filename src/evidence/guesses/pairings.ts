/** Guesses which parts of one `sep` make up each part of another. Any answer is sound. */
import { isPointsTo } from "../../logic/heap.js";
import { isSpatial, type Term, type Variable } from "../../logic/terms.js";
import { freeAmong } from "../../logic/traversal.js";

export class Pairings {
  private readonly variables = new Map<Term, ReadonlySet<Variable>>();

  /** For each part on the left, the position of one on the right. `undefined` if it looks hopeless. */
  guess(lefts: readonly Term[], rights: readonly Term[]): number[] | undefined {
    const owners = new Map<number, number>();
    const free = new Set(lefts.keys());
    const give = (left: number | undefined, right: number): boolean => {
      if (left !== undefined) owners.set(left, right);
      return left !== undefined && free.delete(left);
    };

    const unmatched = [...rights.keys()].filter((right) => {
      const twin = [...free].find((left) => areAlike(lefts[left], rights[right]));
      return !give(twin, right);
    });
    if (unmatched.some((right) => isPointsTo(rights[right]))) return undefined;

    for (const right of unmatched.filter((position) => isSpatial(rights[position]))) {
      const scores = [...free].map((left) => this.likeness(lefts[left], rights[right]));
      give([...free][scores.indexOf(Math.max(...scores))], right);
    }

    // A pure part holds on any heap, so it is the best to take what is left.
    const taker = unmatched.find((right) => !isSpatial(rights[right])) ?? unmatched.at(-1) ?? 0;
    return lefts.map((_, left) => owners.get(left) ?? taker);
  }

  /** The share of their variables that both have. */
  private likeness(one: Term, other: Term): number {
    const [first, second] = [one, other].map((it) => freeAmong(it, () => true, this.variables));
    const common = [...first].filter((variable) => second.has(variable)).length;
    return common / (first.size + second.size - common + 1);
  }
}

function areAlike(one: Term, other: Term): boolean {
  if (isPointsTo(one) && isPointsTo(other)) return one.operands[0] === other.operands[0];
  return one === other;
}
