/** Lambdas, which are arrays. */
import { equal, ite } from "./builders.js";
import { instantiate } from "./substitution.js";
import {
  type Binder,
  binder,
  isOperation,
  newVariable,
  operation,
  type Term,
  withOperands,
} from "./terms.js";
import { foldTerm } from "./traversal.js";

export function isLambda(term: Term): term is Binder {
  return term.kind === "binder" && term.binder === "lambda";
}

export function select(map: Term, indices: readonly Term[]): Term {
  if (isLambda(map))
    return instantiate({ parameters: map.variables, body: map.operands[0] }, indices);
  return operation("select", [map, ...indices], map.sort.operands[indices.length]);
}

/** Applies each lambda that a substitution has put under a `select`, since cvc5 cannot. */
export function reduceApplications(root: Term): Term {
  return foldTerm<Term>(root, (term, operands) => {
    return isOperation(term, "select")
      ? select(operands[0], operands.slice(1))
      : withOperands(term, operands);
  });
}

/** Whether it is some stores into a constant array, as a model has them. */
export function isArrayValue(term: Term): boolean {
  while (isOperation(term, "store")) term = term.operands[0];
  return isOperation(term, "const");
}

/** Precondition: `isArrayValue`, with one index. */
export function asLambda(array: Term): Term {
  const stores: Term[] = [];
  for (; isOperation(array, "store"); array = array.operands[0]) stores.push(array);

  const index = newVariable("x!0", array.sort.operands[0]);
  const body = stores.reduceRight(
    (rest, { operands }) => ite(equal(index, operands[1]), operands[2], rest),
    array.operands[0],
  );
  return binder("lambda", [index], body);
}
