/** Predicates with no open rule: what `true` would take is a call of a predicate for any heap. */
import { isRefusal } from "../../heap/conversion.js";
import { eliminateExistentials } from "../../pure/equalities.js";
import { predicateSystem } from "../../heap/predicates.js";
import { EMPTY_HEAP, type SymbolicHeap } from "../../heap/symbolic-heap.js";
import type { Budget } from "../../logic/budget.js";
import type { Layer } from "../../logic/model.js";
import { BOOL } from "../../logic/sorts.js";
import {
  constructorsOf,
  newRecursiveFunction,
  type RecursiveFunction,
} from "../../logic/symbols.js";
import { call, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { GiveUp } from "../../logic/verdict.js";

export type ExactSystem = ReadonlyMap<
  RecursiveFunction,
  { readonly parameters: readonly Variable[]; readonly rules: readonly SymbolicHeap[] }
>;

const ANY_HEAP = { predicate: newRecursiveFunction("predicate", "any", [], BOOL), operands: [] };

export function madeExact(heap: SymbolicHeap): SymbolicHeap {
  return heap.isExact ? heap : { ...heap, calls: [...heap.calls, ANY_HEAP], isExact: true };
}

/** All that the heaps call once they are made exact. Precondition: no layers are overlaid. */
export function exactSystem(
  heaps: readonly SymbolicHeap[],
  layers: readonly Layer[],
  budget: Budget,
): ExactSystem {
  const system = predicateSystem(heaps, budget);
  if (isRefusal(system)) throw new GiveUp(system.reason);

  const definitions = [...system.definitions.values()];
  const exact = new Map(
    definitions.map(({ predicate, parameters, rules }) => {
      const simplified = rules.map((rule) => madeExact(eliminateExistentials(rule, budget)));
      return [predicate, { parameters, rules: simplified }];
    }),
  );

  const bodies = [...heaps, ...definitions.flatMap(({ rules }) => rules)];
  if (bodies.some(({ isExact }) => !isExact)) {
    exact.set(ANY_HEAP.predicate, {
      parameters: [],
      rules: [EMPTY_HEAP, ...layers.flatMap(rulesForAnyCell)],
    });
  }
  return exact;
}

function rulesForAnyCell({ location: locationSort, cell }: Layer): SymbolicHeap[] {
  const constructions = constructorsOf(cell).map((constructor): Term => {
    return call(
      constructor,
      constructor.domain.map((sort) => newVariable("field", sort)),
    );
  });
  const contents = constructions.length > 0 ? constructions : [newVariable("content", cell)];

  return contents.map((content) => {
    const location = newVariable("location", locationSort);
    const existentials = [...freeVariables([location, content])];
    return { ...EMPTY_HEAP, existentials, cells: [{ location, content }], calls: [ANY_HEAP] };
  });
}
