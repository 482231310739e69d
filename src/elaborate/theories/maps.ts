/** The maps of SMT-LIB 2.7. `(-> A B C)` is `(Array A (Array B C))`, so z3 and the models need nothing new. */
import { equal, ite } from "../../logic/builders.js";
import { InputError } from "../../logic/diagnostics.js";
import { builtinSort, isBuiltinSort, type Sort } from "../../logic/sorts.js";
import { instantiate } from "../../logic/substitution.js";
import {
  type Binder,
  binder,
  isOperation,
  newVariable,
  operation,
  type Term,
  withOperands,
} from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { conform, mismatch, requireArity, type Use } from "../operator-use.js";
import { showName } from "../../syntax/suggestions.js";

export function mapSort(sorts: readonly Sort[]): Sort {
  return sorts.reduceRight((range, domain) => builtinSort("Array", [domain, range]));
}

export function isLambda(term: Term): term is Binder {
  return term.kind === "binder" && term.binder === "lambda";
}

/** One lambda for each variable. */
export function curried({ variables, operands: [body] }: Binder): Term {
  return variables.reduceRight(
    (inner, variable): Term => binder("lambda", [variable], inner),
    body,
  );
}

/** The map at the operands. `name` is for messages. */
export function applyMap(map: Term, operands: readonly Term[], name: string): Term {
  let result = map;

  for (let used = 0; used < operands.length;) {
    const domain = isBuiltinSort(result.sort, "Array") ? result.sort.operands.slice(0, -1) : [];
    if (domain.length === 0 || used + domain.length > operands.length) {
      throw new InputError(
        "arity",
        `the map of ${showName(name)} does not take ${operands.length} operands`,
      );
    }

    const indices = domain.map((sort) =>
      conform(operands[used++], sort, `an operand of the map of ${showName(name)}`),
    );
    result = select(result, indices);
  }
  return result;
}

function select(map: Term, indices: readonly Term[]): Term {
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

/** `(@ f a b)`. */
export function application(use: Use): Term {
  requireArity(use, 2, Infinity);
  const [map, ...operands] = use.operands;
  if (!isBuiltinSort(map.sort, "Array")) throw mismatch(use, 0, "a map");
  return applyMap(map, operands, use.name);
}

/** The first operand, however it was written, as one lambda over these sorts. */
export function functionOperand(use: Use, domain: readonly Sort[], range?: Sort): Binder {
  const variables = domain.map((sort) => newVariable("x", sort));
  const body = application({ ...use, operands: [use.operands[0], ...variables] });
  const what = `the result of the map of ${showName(use.name)}`;
  return binder("lambda", variables, range ? conform(body, range, what) : body);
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
