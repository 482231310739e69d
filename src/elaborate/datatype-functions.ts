/** The rules of constructors, selectors and testers, which find the instance of their datatype. */
import { InputError } from "../logic/diagnostics.js";
import { applySort, type Sort, type SortSymbol } from "../logic/sorts.js";
import { type Constructor, constructorsOf } from "../logic/symbols.js";
import { call } from "../logic/terms.js";
import { showName } from "../syntax/suggestions.js";
import type { Environment } from "./environment.js";
import { mismatch, operandsAs, requireArity, type Rule, type Use, widens } from "./operator-use.js";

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

  requireArity(use, domain.length);
  const inferred = new Map<Sort, Sort>();
  domain.forEach((field, position) => infer(field, use.operands[position].sort, inferred));

  const operands = range.operands.map((parameter) => inferred.get(parameter));
  if (operands.every((operand) => operand !== undefined)) return applySort(range.symbol, operands);

  const name = showName(use.name);
  throw new InputError("sort-mismatch", `the sort of ${name} is not clear: write (as ${name} ...)`);
}

/** Conflicts are left for the check of the operands to report. */
function infer(pattern: Sort, actual: Sort, inferred: Map<Sort, Sort>): void {
  if (pattern.symbol.kind === "parameter") {
    if (widens(inferred.get(pattern) ?? actual, actual)) inferred.set(pattern, actual);
  } else if (pattern.symbol === actual.symbol) {
    pattern.operands.forEach((operand, index) => infer(operand, actual.operands[index], inferred));
  }
}
