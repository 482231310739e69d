/**
 * A guess at how a segment unfolds from its far end: it is empty, or a shorter segment and then one
 * step. The base case pairs each operand that moves along the segment with the one at which it ends.
 * A length or a bag is the sum of those of the two parts. An operand that trails one step behind, as
 * the back pointer of a doubly-linked list does, has to lie outside the segment.
 */
import type { Sequent } from "../../evidence/proof/proof.js";
import type { Scope } from "../../heap/definitions.js";
import { unfoldCall } from "../../heap/rules.js";
import { equal } from "../../logic/builders.js";
import { defaultValue } from "../../logic/default-values.js";
import {
  type Heap,
  isPredicateCall,
  type Predicate,
  type PredicateCall,
} from "../../logic/heap.js";
import { INT } from "../../logic/sorts.js";
import { freshCopies } from "../../logic/substitution.js";
import { operation, type Term, type Variable } from "../../logic/terms.js";
import { callOf, freshParameters } from "../predicates.js";
import { isAdditive, sumOperators } from "../sums.js";

export function lastStep(predicate: Predicate, scope: Scope): Sequent | undefined {
  const whole = freshParameters(predicate);
  const last = freshParameters(predicate);
  const isRecursion = (atom: Term): atom is PredicateCall =>
    isPredicateCall(atom) && atom.symbol === predicate;

  const bases = unfoldCall(callOf(predicate, whole), scope).filter(
    (heap) => heap.atoms.length === 0,
  );
  const steps = unfoldCall(callOf(predicate, last), scope).filter((heap) => heap.atoms.length > 0);
  if (bases.length !== 1 || steps.length !== 1) return undefined;

  const [[base], [step]] = [bases, steps];
  const recursions = step.atoms.filter(isRecursion);
  if (recursions.length !== 1) return undefined;

  const [{ operands: next }] = recursions;
  const prefix: Term[] = [...whole];
  const parts: Variable[] = [];
  const ties: Term[] = [];
  const behind: Term[] = [];

  for (const [position, own] of whole.entries()) {
    const end = whole.findIndex((other) => equates(base, own, other));

    if (next[position] === last[position]) {
      ties.push(equal(last[position], own));
    } else if (end >= 0) {
      ties.push(equal(next[position], whole[end]));
      prefix[end] = last[position];
      if (last.some((one) => one === next[position])) behind.push(own);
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
    atoms: [callOf(predicate, prefix), ...step.atoms.filter((atom) => !isRecursion(atom))],
  };
  const conclusion = [base, ending];
  const avoided = behind
    .filter((one) => scope.addresses.isAddress(one))
    .map((location) => ({ atom: 0, location }));
  return { variables: whole, pure: [], atoms: [callOf(predicate, whole)], avoided, conclusion };
}

function equates({ pure }: Heap, one: Term, other: Term): boolean {
  return pure.includes(equal(one, other)) || pure.includes(equal(other, one));
}
