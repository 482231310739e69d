import type { Sort } from "../logic/sorts.js";
import { type Binder, binder, newVariable } from "../logic/terms.js";
import type { Environment } from "./environment.js";

/**
 * The user's only function of this name, as a value. Where its domain has a datatype with
 * parameters, the instance is taken from the sorts `nearby`.
 */
export function functionAsLambda(
  name: string,
  environment: Environment,
  nearby: readonly Sort[] = [],
): Binder | undefined {
  const overloads = environment.functions.get(name) ?? [];
  if (overloads.length !== 1 || overloads[0].domain.length === 0) return undefined;

  const [{ domain, rule }] = overloads;
  const operands = domain.map((sort) => {
    const instance = sort.symbol.datatype && nearby.find(({ symbol }) => symbol === sort.symbol);
    return newVariable("x", instance ?? sort);
  });
  return binder(
    "lambda",
    operands,
    rule({ name, indices: [], qualifier: undefined, operands }, environment),
  );
}
