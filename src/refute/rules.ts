/** The rules of the predicates, smallest first, without those that have no finite unfolding. */
import { eliminateExistentials } from "../heap/existentials.js";
import { callsOf, cellsOf, instantiateHeap } from "../heap/heap.js";
import { definitionIn, type PredicateSystem } from "../heap/rules.js";
import type { Budget } from "../logic/budget.js";
import type { Heap, Predicate, PredicateCall } from "../logic/heap.js";
import { pairUp } from "../logic/substitution.js";
import { definitionOf } from "../logic/symbols.js";
import type { Store } from "./store.js";

/** The least sum of some weight of rules over the unfoldings of each predicate, pure parts aside. */
class LeastWeights {
  private readonly weights = new Map<Predicate, number>();

  constructor(
    system: PredicateSystem,
    private readonly weightOf: (rule: Heap) => number,
    budget: Budget,
  ) {
    for (const { predicates } of system.components) {
      const improveAll = (): boolean[] => predicates.map((one) => this.improve(one, system));
      while (improveAll().includes(true)) budget.check();
    }
  }

  ofCalls(calls: readonly PredicateCall[]): number {
    return calls.reduce((sum, { symbol }) => sum + (this.weights.get(symbol) ?? Infinity), 0);
  }

  of(heap: Heap): number {
    return this.weightOf(heap) + this.ofCalls(callsOf(heap));
  }

  private improve(predicate: Predicate, system: PredicateSystem): boolean {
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
  private readonly sorted = new Map<Predicate, Heap[]>();

  constructor(system: PredicateSystem, budget: Budget) {
    this.leastCells = new LeastWeights(system, (rule) => cellsOf(rule).length, budget);
    this.leastUnfoldings = new LeastWeights(system, () => 1, budget);
    const size = (rule: Heap): number => {
      return this.leastUnfoldings.of(rule) + this.leastCells.of(rule);
    };

    for (const [predicate, { rules }] of system.members) {
      const finite = rules.filter((rule) => size(rule) < Infinity);
      const simplified = finite.map((rule) => eliminateExistentials(rule, budget));
      this.sorted.set(
        predicate,
        simplified.sort((one, other) => size(one) - size(other)),
      );
    }
  }

  of({ symbol }: PredicateCall): readonly Heap[] {
    return this.sorted.get(symbol) ?? [];
  }

  /** The operands are resolved first, or `n - 1` would grow with every unfolding. */
  instance(rule: Heap, { symbol, operands }: PredicateCall, store: Store): Heap {
    const resolved = operands.map((operand) => store.resolve(operand));
    return instantiateHeap(rule, pairUp(definitionOf(symbol).parameters, resolved));
  }
}
