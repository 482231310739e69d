/** Roots of an asserted heap: a fact without predicates that the other asserted heaps must obey. */
import { isPure } from "../../heap/atoms.js";
import { and, exists, not, or, pointsTo, sep } from "../../logic/builders.js";
import { isPredicateCall } from "../../logic/heap.js";
import type { Layer } from "../../logic/model.js";
import { constructorsOf } from "../../logic/symbols.js";
import { call, isOperation, newVariable, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import type { Subqueries } from "./subqueries.js";

/** For each side, the operands of its calls that it never both allocates and points to. */
export async function rootFacts(
  sides: readonly Term[],
  pure: readonly Term[],
  subqueries: Subqueries,
): Promise<{ owner: Term; fact: Term }[]> {
  const facts = [];

  for (const owner of sides) {
    const calls = subterms([owner], (part) => isOperation(part, "sep")).filter(isPredicateCall);

    for (const operand of new Set(calls.flatMap(({ operands }) => operands).filter(isPure))) {
      const isInner = isInnerLocation(operand, subqueries.layers);
      if (isPure(isInner)) continue;

      const verdict = await subqueries.solve([...pure, owner, isInner]);
      if (verdict.answer === "unsat") facts.push({ owner, fact: not(isInner) });
    }
  }
  return facts;
}

/** The location is allocated, and some cell points to it. That is false of the root of a tree. */
function isInnerLocation(location: Term, layers: readonly Layer[]): Term {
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

        const content = call(constructor, fields.with(position, location));
        return anyCell(address, content, [address, ...fields.toSpliced(position, 1)]);
      });
    });
  });
  return and([or(allocations), or(references)]);
}
