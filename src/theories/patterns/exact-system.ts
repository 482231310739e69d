/** Predicates with no open rule: what `true` would take is a call of a predicate for any heap. */
import { anyCellOf } from "../../heap/cells.js";
import type { Scope } from "../../heap/definitions.js";
import { eliminateExistentials } from "../../heap/existentials.js";
import { EMPTY_HEAP, isExact } from "../../heap/heap.js";
import { calledPredicates, symbolicSystemOf } from "../../heap/rules.js";
import type { Heap, Predicate } from "../../logic/heap.js";
import { BOOL } from "../../logic/sorts.js";
import { newRecursiveFunction } from "../../logic/symbols.js";
import { call, type Variable } from "../../logic/terms.js";
import { GiveUp, isRefusal } from "../../logic/verdict.js";

export type ExactSystem = ReadonlyMap<
  Predicate,
  { readonly parameters: readonly Variable[]; readonly rules: readonly Heap[] }
>;

const ANY_HEAP = newRecursiveFunction("predicate", "any", [], BOOL);

export function madeExact(heap: Heap): Heap {
  return isExact(heap) ? heap : { ...heap, atoms: heap.atoms.with(-1, call(ANY_HEAP, [])) };
}

/** All that the heaps call once they are made exact. Precondition: no layers are overlaid. */
export function exactSystem(heaps: readonly Heap[], scope: Scope): ExactSystem {
  const { addresses, budget } = scope;
  const system = symbolicSystemOf(calledPredicates(heaps), scope);
  if (isRefusal(system)) throw new GiveUp(system.reason);

  const definitions = [...system.members.values()];
  const exact = new Map(
    definitions.map(({ predicate, parameters, rules }) => {
      const simplified = rules.map((rule) => madeExact(eliminateExistentials(rule, budget)));
      return [predicate, { parameters, rules: simplified }];
    }),
  );

  const bodies = [...heaps, ...definitions.flatMap(({ rules }) => rules)];
  if (!bodies.every(isExact)) {
    const steps = addresses.layers.flatMap(anyCellOf).map((cell) => {
      return { ...cell, atoms: [...cell.atoms, call(ANY_HEAP, [])] };
    });
    exact.set(ANY_HEAP, { parameters: [], rules: [EMPTY_HEAP, ...steps] });
  }
  return exact;
}
