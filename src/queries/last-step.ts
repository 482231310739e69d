/**
 * A guess at how a segment unfolds from its far end: it is empty, or a shorter segment and then one
 * step. The base case pairs each operand that moves along the segment with the one at which it ends.
 * A length or a bag is the sum of those of the two parts.
 */
import type { Sequent } from "../evidence/proof/proof.js";
import { isPredicateCall, type PredicateCall } from "../logic/heap.js";
import type { Budget } from "../logic/budget.js";
import { equal } from "../logic/builders.js";
import { defaultValue } from "../logic/default-values.js";
import { INT } from "../logic/sorts.js";
import { freshCopies } from "../logic/substitution.js";
import { operation, type Term, type Variable } from "../logic/terms.js";
import { callOf, freshParameters } from "../prover/predicates.js";
import type { Predicate } from "../logic/heap.js";
import { isAdditive, sumOperators } from "../prover/sums.js";
import { formulasIn, hasAtoms, type OverlaidHeap } from "./overlaid-heap.js";
import { casesOfCall } from "./rules.js";

export function lastStep(predicate: Predicate, budget: Budget): Sequent | undefined {
  const whole = freshParameters(predicate);
  const last = freshParameters(predicate);
  const isRecursion = (atom: Term): atom is PredicateCall =>
    isPredicateCall(atom) && atom.symbol === predicate;

  const bases = casesOfCall(callOf(predicate, whole), budget).filter((heap) => !hasAtoms(heap));
  const steps = casesOfCall(callOf(predicate, last), budget).filter(hasAtoms);
  if (bases.length !== 1 || steps.length !== 1) return undefined;

  const [[base], [step]] = [bases, steps];
  const recursions = formulasIn(step.layout).filter(isRecursion);
  if (recursions.length !== 1) return undefined;

  const [{ operands: next }] = recursions;
  const prefix: Term[] = [...whole];
  const parts: Variable[] = [];
  const ties: Term[] = [];

  for (const [position, own] of whole.entries()) {
    const end = whole.findIndex((other) => equates(base, own, other));

    if (next[position] === last[position]) {
      ties.push(equal(last[position], own));
    } else if (end >= 0) {
      ties.push(equal(next[position], whole[end]));
      prefix[end] = last[position];
    } else if (isAdditive(own.sort)) {
      const [part] = freshCopies([own]);
      const plus = own.sort === INT ? "+" : sumOperators(own.sort)[0];
      ties.push(
        equal(next[position], defaultValue(own.sort)),
        equal(own, operation(plus, [part, last[position]], own.sort)),
      );
      prefix[position] = part;
      parts.push(part);
    } else {
      return undefined;
    }
  }

  const ending = {
    existentials: [...last, ...parts, ...step.existentials],
    pure: [...ties, ...step.pure],
    atoms: [
      callOf(predicate, prefix),
      ...formulasIn(step.layout).filter((atom) => !isRecursion(atom)),
    ],
  };
  const conclusion = [{ ...base, atoms: [] }, ending];
  return { variables: whole, pure: [], atoms: [callOf(predicate, whole)], avoided: [], conclusion };
}

function equates({ pure }: OverlaidHeap, one: Term, other: Term): boolean {
  return pure.includes(equal(one, other)) || pure.includes(equal(other, one));
}
