/**
 * What the integers of some definitions have to do with their bags and sets. A key is a member and a
 * length counts members, but a height or a colour does neither. Candidates that relate those to
 * collections can take seconds to refute.
 */
import { termsOfHeap } from "../../heap/heap.js";
import type { PredicateRules } from "../../heap/rules.js";
import type { Heap } from "../../logic/heap.js";
import { INT } from "../../logic/sorts.js";
import { definitionOf } from "../../logic/symbols.js";
import { hasCollections, isOperation, type Term } from "../../logic/terms.js";
import { freeVariables, subterms } from "../../logic/traversal.js";
import { allCallsOf } from "./invariant.js";

/** Whether a rule adds to an integer parameter unconditionally, or speaks of a cardinality. */
export function mayCount({ parameters, rules }: PredicateRules): boolean {
  const integers = new Set<Term>(parameters.filter(({ sort }) => sort === INT));

  return rules.flatMap(termsOfHeap).some((term) => {
    const parts = subterms([term]);
    const has = (...operators: string[]): boolean => {
      return parts.some((part) => operators.some((operator) => isOperation(part, operator)));
    };
    const isSum = has("+", "-") && !has("ite") && parts.some((part) => integers.has(part));
    return isSum || has("bag.card", "set.card");
  });
}

/** The integer variables that a chain of conjuncts and calls links to some collection. */
export function integersNearCollections(definitions: readonly PredicateRules[]): Set<Term> {
  const links = definitions.flatMap(({ rules }) => rules.flatMap(linksOf));
  const groups = links.map((link) => [...freeVariables(link)].filter(({ sort }) => sort === INT));
  const near = new Set<Term>(groups.filter((_, index) => links[index].some(hasCollections)).flat());

  for (const variable of near) {
    const related = groups.filter((group) => group.some((other) => other === variable));
    for (const other of related.flat()) near.add(other);
  }
  return near;
}

function linksOf(rule: Heap): Term[][] {
  const passed = allCallsOf(rule).flatMap(({ symbol, operands }) => {
    return definitionOf(symbol).parameters.map((parameter, index) => [parameter, operands[index]]);
  });
  return [...rule.pure.map((conjunct) => [conjunct]), ...passed];
}
