// Satisfiability over a few locations, by listing each predicate's operands and allocated sets.
// The oracle's top-down search takes too long on recursion that consumes no cell.
import { callsOf, cellsOf, EMPTY_HEAP, freeVariablesOfHeap } from "../../src/heap/heap.js";
import { nil } from "../../src/logic/terms.js";
import { holds, tuples, universe } from "../support/oracle.js";

export function hasSmallModel({ left: heaps, system, query }, locations: number) {
  const bounds = { locations };
  const sort = query.layers[0].location;
  const values = universe(sort, bounds);

  /** The ways to extend a valuation so that the pure part of the heap holds. */
  const valuations = (heap, outer, parameters) => {
    const all = new Set([...parameters, ...heap.existentials, ...freeVariablesOfHeap(heap)]);
    const names = [...all].filter((name) => !outer.has(name));

    return [...tuples(names.map((name) => universe(name.sort, bounds)))]
      .map((chosen) => new Map([...outer, ...names.map((name, index) => [name, chosen[index]])]))
      .filter((constants) => holds(heap.pure, { constants, heap: [] }, query.layers, bounds));
  };
  const keyOf = (predicate, operands, valuation) => {
    return [predicate, ...operands.map((term) => valuation.get(term) ?? term)]
      .map((t) => t.id)
      .join();
  };

  /** Sets of locations as bit masks. Bit 0 is nil, which no heap has. */
  const footprints = (heap, valuation, known) => {
    const parts = [
      ...cellsOf(heap).map(({ operands: [location] }) => [
        1 << values.indexOf(valuation.get(location)),
      ]),
      ...callsOf(heap).map(({ symbol: predicate, operands }) => {
        return [...(known.get(keyOf(predicate, operands, valuation)) ?? [])];
      }),
    ];
    const join = (masks, part) => {
      return masks.flatMap((mask) => part.flatMap((own) => ((mask | 1) & own ? [] : mask | own)));
    };
    return parts.reduce(join, [0]);
  };

  const fixpoint = (outer) => {
    const known = new Map();
    const instances = [...system.members.values()].flatMap(({ predicate, parameters, rules }) =>
      rules.flatMap((rule) =>
        valuations(rule, outer, parameters).map((valuation) => {
          return { rule, valuation, key: keyOf(predicate, parameters, valuation) };
        }),
      ),
    );

    for (let hasGrown = true; hasGrown;) {
      hasGrown = false;
      for (const { rule, valuation, key } of instances) {
        const before = known.get(key) ?? new Set();
        known.set(key, new Set([...before, ...footprints(rule, valuation, known)]));
        hasGrown ||= known.get(key).size > before.size;
      }
    }
    return known;
  };

  return valuations(EMPTY_HEAP, new Map([[nil(sort), values[0]]]), system.constants).some(
    (outer) => {
      const known = fixpoint(outer);
      return heaps.some((heap) => {
        return valuations(heap, outer, []).some((own) => footprints(heap, own, known).length > 0);
      });
    },
  );
}
