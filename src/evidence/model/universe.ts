/** The values that a sort has in a model. A declared sort is infinite unless the model bounds it. */
import { equal, forall, or } from "../../logic/builders.js";
import { innerSorts, type Size, sizeOf, valuesOf } from "../../logic/domains.js";
import type { Model } from "../../logic/model.js";
import type { Sort } from "../../logic/sorts.js";
import { element, newVariable, type Term } from "../../logic/terms.js";

export function sizeIn({ universe }: Model, sort: Sort): Size {
  if (universe === undefined) return sizeOf(sort);
  if (universe.has(sort)) return BigInt(universe.get(sort)!);
  return [...innerSorts(sort)].some((part) => universe.has(part)) ? "unknown" : sizeOf(sort);
}

/** The first values that are not taken: so many, or all there are. `undefined` if we cannot tell. */
export function valuesIn(
  model: Model,
  sort: Sort,
  count: number,
  taken: ReadonlySet<Term> = new Set(),
): Term[] | undefined {
  const size = sizeIn(model, sort);
  if (size === "unknown") return undefined;

  const values: Term[] = [];
  let seen = 0n;
  for (const value of valuesOf(sort)) {
    if (values.length === count || seen++ === size) break;
    if (!taken.has(value)) values.push(value);
  }
  return values;
}

/** What holds a decider to the finite sorts of the model. */
export function finiteSortAxioms({ universe }: Model): Term[] {
  return [...(universe ?? [])].map(([sort, size]) => {
    const variable = newVariable("any", sort);
    const cases = Array.from({ length: size }, (_, index) => equal(variable, element(sort, index)));
    return forall([variable], or(cases));
  });
}
