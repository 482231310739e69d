/** The rules of constructors, selectors and testers, which find the instance of their datatype. */
import { applySort, type Sort, type SortSymbol } from "../logic/sorts.js";
import { type Constructor, constructorsOf } from "../logic/symbols.js";
import { call } from "../logic/terms.js";
import { showName } from "../syntax/suggestions.js";
import type { Environment } from "./environment.js";
import { mismatch, operandsAs, requireArity, type Rule, type Use } from "./operator-use.js";
import { sortArguments } from "./polymorphism.js";

/** Declares the constructor at this position, its selectors and its tester. */
export function addConstructor(symbol: SortSymbol, index: number, environment: Environment): void {
  const pattern = applySort(symbol, symbol.datatype?.parameters);
  const generic = constructorsOf(pattern)[index];

  const construct: Rule = (use) => {
    const constructor = constructorsOf(instanceFor(use, generic))[index];
    return call(constructor, operandsAs(use, constructor.domain));
  };
  environment.addFunction(generic.name, { domain: generic.domain, rule: construct });

  const instanceOf = (use: Use): Constructor => {
    requireArity(use, 1);
    const { sort } = use.operands[0];
    if (sort.symbol !== symbol) throw mismatch(use, 0, showName(symbol.name));
    return constructorsOf(sort)[index];
  };

  const test: Rule = (use) => call(instanceOf(use).tester, use.operands);
  environment.addTester(generic.name, { domain: [pattern], rule: test });

  for (const { name, position } of generic.selectors) {
    const select: Rule = (use) => call(instanceOf(use).selectors[position], use.operands);
    environment.addFunction(name, { domain: [pattern], rule: select });
  }
}

/** The sort that a constructor builds: told by `as`, or inferred from the operands. */
function instanceFor(use: Use, { domain, range }: Constructor): Sort {
  if (range.operands.length === 0) return range;
  if (use.qualifier?.symbol === range.symbol) return use.qualifier;

  return applySort(range.symbol, sortArguments(use, [...domain, range], range.operands));
}
