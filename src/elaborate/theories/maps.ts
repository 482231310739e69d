/** The maps of SMT-LIB 2.7. `(-> A B C)` is `(Array A (Array B C))`, so z3 and the models need nothing new. */
import { InputError } from "../../logic/diagnostics.js";
import { select } from "../../logic/lambdas.js";
import { builtinSort, isBuiltinSort, type Sort } from "../../logic/sorts.js";
import { type Binder, binder, newVariable, type Term } from "../../logic/terms.js";
import { showName } from "../../syntax/suggestions.js";
import { conform, mismatch, requireArity, type Use } from "../operator-use.js";

export function mapSort(sorts: readonly Sort[]): Sort {
  return sorts.reduceRight((range, domain) => builtinSort("Array", [domain, range]));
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
