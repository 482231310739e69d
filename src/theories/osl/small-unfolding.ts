/**
 * Nearly every left side of an entailment has a small unfolding that equalities and allocation allow.
 * Finding it costs far less than the decorations, which could then refute nothing.
 */
import { isRefusal, toSymbolicHeaps } from "../../heap/conversion.js";
import { readComparison } from "../../pure/equalities.js";
import { type PredicateSystem, predicateSystem, unfoldCall } from "../../heap/predicates.js";
import type { PredicateCall, SymbolicHeap } from "../../heap/symbolic-heap.js";
import { UnionFind } from "../../pure/union-find.js";
import type { Budget } from "../../logic/budget.js";
import { isOperation, nil, type Term } from "../../logic/terms.js";

const MOST_STEPS = 60;
const MOST_NAMES = 60;

/** Neither answer proves anything: inequalities are ignored, and the search is brief. */
export function hasSmallUnfolding(formula: Term, budget: Budget): boolean {
  const heaps = toSymbolicHeaps(formula, budget);
  if (isRefusal(heaps)) return false;

  const system = predicateSystem(heaps, budget);
  return !isRefusal(system) && new Search(system, budget).completes(heaps, []);
}

class Search {
  private readonly classes = new UnionFind<Term>();
  /** Each has to differ from the others. */
  private readonly addresses: Term[] = [];
  private readonly literals = new Set<Term>();
  private steps = 0;

  constructor(
    private readonly system: PredicateSystem,
    private readonly budget: Budget,
  ) {}

  completes(choices: readonly SymbolicHeap[], pending: readonly PredicateCall[]): boolean {
    const checkpoint = this.classes.checkpoint();
    const { length } = this.addresses;

    for (const heap of choices.toSorted((one, other) => one.calls.length - other.calls.length)) {
      this.budget.tick();
      if (++this.steps > MOST_STEPS) return false;

      if (this.assume(heap)) {
        const [next, ...rest] = [...pending, ...heap.calls];
        if (next === undefined || this.completes(unfoldCall(this.system, next), rest)) return true;
      }
      this.classes.backtrack(checkpoint);
      this.addresses.length = length;
    }
    return false;
  }

  private assume({ pure, cells }: SymbolicHeap): boolean {
    const fits =
      pure.every((formula) => this.compare(formula)) &&
      cells.every(({ location }) => this.allocate(location));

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
