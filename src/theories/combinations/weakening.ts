/** Consequences of a formula that call no predicate, so that they are patterns of cells. */
import { isRefusal, toSymbolicHeaps } from "../../heaps/conversion.js";
import { predicateSystem, unfoldCall } from "../../heaps/predicates.js";
import { heapToTerm, separate, type SymbolicHeap } from "../../heaps/symbolic-heap.js";
import type { Budget } from "../../logic/budget.js";
import { and, exists, not, or, pointsTo, sep } from "../../logic/builders.js";
import type { Layer } from "../../logic/model.js";
import { constructorsOf } from "../../logic/symbols.js";
import { call, isOperation, newVariable, type Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";

const MOST_UNFOLDINGS = 24;

/**
 * Unfolds each call this many levels deep. The calls that are left become `true` in an asserted
 * heap, and `false` in a denied one. Gives `true` for any other formula, and for a large result.
 */
export function weakenByUnfolding(literal: Term, depth: number, budget: Budget): Term {
  const isDenied = isOperation(literal, "not");
  let heaps = toSymbolicHeaps(isDenied ? literal.operands[0] : literal, budget);
  if (isRefusal(heaps)) return TRUE;

  const system = predicateSystem(heaps, budget);
  if (isRefusal(system)) return TRUE;

  for (let level = 0; level < depth; level++) {
    const deeper: SymbolicHeap[] = [];

    for (const heap of heaps) {
      let unfolded: SymbolicHeap[] = [{ ...heap, calls: [] }];
      for (const called of heap.calls) {
        budget.check();
        const rules = unfoldCall(system, called);
        unfolded = unfolded.flatMap((start) => rules.map((rule) => separate([start, rule])));
        if (deeper.length + unfolded.length > MOST_UNFOLDINGS) return TRUE;
      }
      for (const result of unfolded) deeper.push(result);
    }
    heaps = deeper;
  }

  if (isDenied) return not(or(heaps.filter(({ calls }) => calls.length === 0).map(heapToTerm)));
  return or(
    heaps.map((heap) =>
      heapToTerm(heap.calls.length === 0 ? heap : { ...heap, calls: [], isExact: false }),
    ),
  );
}

/** The location is allocated, and some cell points to it. That is false of the root of a tree. */
export function isInnerLocation(location: Term, layers: readonly Layer[]): Term {
  const anyCell = (address: Term, content: Term, names: readonly Term[]): Term => {
    const variables = names.filter((name) => name.kind === "variable");
    return exists(variables, sep([pointsTo(address, content), TRUE]));
  };

  const allocations = layers.flatMap((layer) => {
    const content = newVariable("content", layer.cell);
    return layer.location === location.sort ? anyCell(location, content, [content]) : [];
  });

  const references = layers.flatMap((layer) => {
    const address = newVariable("address", layer.location);
    if (layer.cell === location.sort) return anyCell(address, location, [address]);

    return constructorsOf(layer.cell).flatMap((constructor) => {
      const fields: Term[] = constructor.domain.map((sort) => newVariable("field", sort));
      return fields.flatMap(({ sort }, position) => {
        if (sort !== location.sort) return [];
        return anyCell(address, call(constructor, fields.with(position, location)), [
          address,
          ...fields.toSpliced(position, 1),
        ]);
      });
    });
  });
  return and([or(allocations), or(references)]);
}
