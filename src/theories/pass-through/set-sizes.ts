/** Laws of the sizes of finite sets, for a solver to which `set.card` is uninterpreted. Each is valid. */
import { atMost, equal, implies, sum, union } from "../../logic/builders.js";
import { BOOL, INT } from "../../logic/sorts.js";
import { isOperation, operation, type Term } from "../../logic/terms.js";
import { ONE, ZERO } from "../../logic/values.js";

/** Their instances at those of the terms that are sets of a sort whose size is asked for. */
export function lawsOfSizes(terms: readonly Term[]): Term[] {
  const measured = terms.flatMap((term) => (isOperation(term, "set.card") ? term.operands : []));
  const sorts = new Set(measured.map(({ sort }) => sort));

  return terms
    .filter(({ sort }) => sorts.has(sort))
    .flatMap((set) => {
      const others = measured.filter((other) => other !== set && other.sort === set.sort);
      const inclusions = others.flatMap((other) => [inclusion(set, other), inclusion(other, set)]);
      return [...emptiness(set), ...lawsOfOperator(set), ...inclusions];
    });
}

function sizeOf(set: Term): Term {
  return operation("set.card", [set], INT);
}

function emptiness(set: Term): Term[] {
  const isEmpty = equal(set, union(set.sort, []));
  return [atMost(ZERO, sizeOf(set)), equal(isEmpty, equal(sizeOf(set), ZERO))];
}

function inclusion(part: Term, whole: Term): Term {
  return implies(operation("set.subset", [part, whole], BOOL), atMost(sizeOf(part), sizeOf(whole)));
}

function lawsOfOperator(set: Term): Term[] {
  const { operands, sort } = set;
  if (isOperation(set, "set.singleton")) return [equal(sizeOf(set), ONE)];
  if (isOperation(set, "set.minus")) return addition(set, operands[1]);
  if (!isOperation(set, "set.union")) return [];

  return operands.flatMap((one, at) => addition(union(sort, operands.slice(0, at)), one));
}

/** |A ∪ B| + |A ∩ B| = |A| + |B| */
function addition(one: Term, other: Term): Term[] {
  const both = operation("set.inter", [one, other], one.sort);
  const either = union(one.sort, [one, other]);
  const law = equal(sum([sizeOf(either), sizeOf(both)]), sum([sizeOf(one), sizeOf(other)]));
  return [law, ...emptiness(both), ...emptiness(one)];
}
