/** Where integers are addresses, the sort does not tell a pointer from a size, so the definition must. */
import { addressOf, leavesOf } from "../../heap/atoms.js";
import { perPredicate, type Scope } from "../../heap/definitions.js";
import { rulesOf } from "../../heap/rules.js";
import { isPointsTo, isPredicateCall, type PredicateCall } from "../../logic/heap.js";
import { INT } from "../../logic/sorts.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { conjuncts, freeVariables } from "../../logic/traversal.js";
import { parametersOf, rootsOf } from "../predicates.js";

/** The integer parameters that an address is computed from, and those that some case equates with one. */
export const pointerPositions = perPredicate((predicate, scope: Scope): number[] => {
  if (!scope.addresses.sorts.has(INT)) return [];

  const rules = rulesOf(predicate, scope);
  const addresses = leavesOf(rules.flatMap(({ atoms }) => atoms)).flatMap((atom) => {
    if (isPointsTo(atom)) return [addressOf(atom)];
    return isPredicateCall(atom) ? rootsOf(atom.symbol, scope).map((at) => atom.operands[at]) : [];
  });
  const bases = new Set<Term>(freeVariables(addresses));

  const equations = conjuncts(rules.flatMap(({ pure }) => pure)).filter((fact) => {
    return isOperation(fact, "=") && fact.operands.some((side) => bases.has(side));
  });
  const pointers = new Set([...bases, ...equations.flatMap(({ operands }) => operands)]);

  return parametersOf(predicate).flatMap((parameter, position) => {
    return parameter.sort === INT && pointers.has(parameter) ? position : [];
  });
});

export function pointersOf({ symbol, operands }: PredicateCall, scope: Scope): Term[] {
  return pointerPositions(symbol, scope).map((position) => operands[position]);
}
