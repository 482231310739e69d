/**
 * Nearly every left side of an entailment has a small unfolding that equalities and allocation allow.
 * Finding it costs far less than the decorations, which could then refute nothing.
 */
import { addressOf } from "../../heap/atoms.js";
import type { Scope } from "../../heap/definitions.js";
import { callsOf, cellsOf } from "../../heap/heap.js";
import type { Problem } from "../../heap/problem.js";
import { unfoldCall } from "../../heap/rules.js";
import type { Heap, PredicateCall } from "../../logic/heap.js";
import { isOperation, nil, type Term } from "../../logic/terms.js";
import { isRefusal } from "../../logic/verdict.js";
import { readComparison } from "../../pure/equalities.js";
import { UnionFind } from "../../pure/union-find.js";

const MOST_STEPS = 60;
const MOST_NAMES = 60;

/** Neither answer proves anything: inequalities are ignored, and the search is brief. */
export function hasSmallUnfolding(problem: Problem, scope: Scope): boolean {
  const symbolic = problem.symbolic(scope);
  return !isRefusal(symbolic) && new Search(scope).completes(symbolic.left, []);
}

class Search {
  private readonly classes = new UnionFind<Term>();
  /** Each has to differ from the others. */
  private readonly addresses: Term[] = [];
  private readonly literals = new Set<Term>();
  private steps = 0;

  constructor(private readonly scope: Scope) {}

  completes(choices: readonly Heap[], pending: readonly PredicateCall[]): boolean {
    const checkpoint = this.classes.checkpoint();
    const { length } = this.addresses;

    for (const heap of choices.toSorted(
      (one, other) => callsOf(one).length - callsOf(other).length,
    )) {
      this.scope.budget.tick();
      if (++this.steps > MOST_STEPS) return false;

      if (this.assume(heap)) {
        const [next, ...rest] = [...pending, ...callsOf(heap)];
        if (next === undefined || this.completes(unfoldCall(next, this.scope), rest)) return true;
      }
      this.classes.backtrack(checkpoint);
      this.addresses.length = length;
    }
    return false;
  }

  private assume(heap: Heap): boolean {
    const fits =
      heap.pure.every((formula) => this.compare(formula)) &&
      cellsOf(heap).every((cell) => this.allocate(addressOf(cell)));

    const values = new Set([...this.literals].map((literal) => this.classes.find(literal)));
    return fits && values.size === this.literals.size;
  }

  private compare(formula: Term): boolean {
    const comparison = readComparison(formula);
    if (comparison === undefined) return isOperation(formula, "<=") || isOperation(formula, "<");

    const { left, right, isEqual } = comparison;
    for (const side of [left, right]) if (side.kind === "literal") this.literals.add(side);
    return isEqual
      ? this.classes.assumeEqual(left, right)
      : this.classes.assumeDistinct(left, right);
  }

  private allocate(location: Term): boolean {
    const taken = [nil(location.sort), ...this.addresses];
    this.addresses.push(location);
    return (
      taken.length <= MOST_NAMES &&
      taken.every((other) => this.classes.assumeDistinct(location, other))
    );
  }
}
