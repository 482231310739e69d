/** The rules of the predicates, smallest first, without those that have no finite unfolding. */
import { eliminateExistentials } from "../pure/equalities.js";
import { definitionIn, type PredicateSystem } from "../heap/predicates.js";
import { instantiateHeap, type PredicateCall, type SymbolicHeap } from "../heap/symbolic-heap.js";
import type { Budget } from "../logic/budget.js";
import { pairUp } from "../logic/substitution.js";
import type { RecursiveFunction } from "../logic/symbols.js";
import type { Store } from "./store.js";

/** The least sum of some weight of rules over the unfoldings of each predicate, pure parts aside. */
class LeastWeights {
  private readonly weights = new Map<RecursiveFunction, number>();

  constructor(
    system: PredicateSystem,
    private readonly weightOf: (rule: SymbolicHeap) => number,
    budget: Budget,
  ) {
    for (const { predicates } of system.components) {
      const improveAll = (): boolean[] => predicates.map((one) => this.improve(one, system));
      while (improveAll().includes(true)) budget.check();
    }
  }

  ofCalls(calls: readonly PredicateCall[]): number {
    return calls.reduce((sum, { predicate }) => sum + (this.weights.get(predicate) ?? Infinity), 0);
  }

  of(heap: SymbolicHeap): number {
    return this.weightOf(heap) + this.ofCalls(heap.calls);
  }

  private improve(predicate: RecursiveFunction, system: PredicateSystem): boolean {
    const { rules } = definitionIn(system, predicate);
    const least = rules.reduce((best, rule) => Math.min(best, this.of(rule)), Infinity);
    if (least >= (this.weights.get(predicate) ?? Infinity)) return false;

    this.weights.set(predicate, least);
    return true;
  }
}

export class Rules {
  readonly leastCells: LeastWeights;
  readonly leastUnfoldings: LeastWeights;
  private readonly sorted = new Map<RecursiveFunction, SymbolicHeap[]>();

  constructor(
    private readonly system: PredicateSystem,
    budget: Budget,
  ) {
    this.leastCells = new LeastWeights(system, ({ cells }) => cells.length, budget);
    this.leastUnfoldings = new LeastWeights(system, () => 1, budget);
    const size = (rule: SymbolicHeap): number => {
      return this.leastUnfoldings.of(rule) + this.leastCells.of(rule);
    };

    for (const [predicate, { rules }] of system.definitions) {
      const finite = rules.filter((rule) => size(rule) < Infinity);
      const simplified = finite.map((rule) => eliminateExistentials(rule, budget));
      this.sorted.set(
        predicate,
        simplified.sort((one, other) => size(one) - size(other)),
      );
    }
  }

  of({ predicate }: PredicateCall): readonly SymbolicHeap[] {
    return this.sorted.get(predicate) ?? [];
  }

  /** The operands are resolved first, or `n - 1` would grow with every unfolding. */
  instance(rule: SymbolicHeap, { predicate, operands }: PredicateCall, store: Store): SymbolicHeap {
    const resolved = operands.map((operand) => store.resolve(operand));
    return instantiateHeap(rule, pairUp(definitionIn(this.system, predicate).parameters, resolved));
  }
}
