/** What gives a name its meaning, built in or declared, and the checks that all such rules share. */
import { InputError } from "../logic/diagnostics.js";
import { Feature, hasFeature } from "../logic/features.js";
import { printSort } from "../logic/printer.js";
import { EXT_INT, INT, isBuiltinSort, REAL, type Sort } from "../logic/sorts.js";
import { nil, operation, type Term } from "../logic/terms.js";
import { integerOf, rational } from "../logic/values.js";
import { excerpt } from "../syntax/source-errors.js";
import { showName } from "../syntax/suggestions.js";
import { ANY_LOCATION } from "./theories/dialect/vocabulary.js";
import type { Rule, Use } from "./environment.js";

export type { Rule, Use };

export type Rules = Readonly<Record<string, Rule>>;

/** The same rule for each of the blank-separated names. */
export function each(names: string, rule: Rule): Rules {
  return Object.fromEntries(names.split(" ").map((name) => [name, rule]));
}

export function showSort(sort: Sort): string {
  return excerpt(printSort(sort));
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function requireArity(use: Use, least: number, most = least): void {
  const { length } = use.operands;
  if (length >= least && length <= most) return;

  let wanted = `${least} to ${most} operands`;
  if (most === least) wanted = counted(least, "operand");
  if (most === Infinity) wanted = `at least ${counted(least, "operand")}`;
  throw new InputError("arity", `${showName(use.name)} takes ${wanted}, not ${length}`);
}

/** The indices of a use, which must be this many numerals, none below `least`. */
export function numeralIndices(use: Use, count: number, least = 0): number[] {
  const numbers = use.indices.map((index) => (/^\d+$/.test(index) ? Number(index) : NaN));
  const isValid = (index: number): boolean => Number.isSafeInteger(index) && index >= least;
  if (numbers.length === count && numbers.every(isValid)) return numbers;

  const wanted = count === 1 ? "one index" : `${count} indices`;
  throw new InputError("arity", `${use.name} takes ${wanted}: numerals, from ${least} up`);
}

export function mismatch(use: Use, position: number, wanted: string): InputError {
  const operand = `operand ${position + 1} of ${showName(use.name)}`;
  const found = showSort(use.operands[position].sort);
  return new InputError("sort-mismatch", `${operand} has sort ${found}, but must be ${wanted}`);
}

/** An `Int` is accepted where a `Real` or an `ExtInt` is expected, and a bare nil as a location. */
export function widens(from: Sort, to: Sort): boolean {
  if (from === ANY_LOCATION && to.symbol.kind === "uninterpreted") return true;
  return from === to || (from === INT && (to === REAL || to === EXT_INT));
}

/** Precondition: the term's sort `widens` to the given one. */
export function widen(term: Term, sort: Sort): Term {
  if (term.sort === sort) return term;
  if (term.sort === ANY_LOCATION) return nil(sort);
  if (sort === EXT_INT) return operation("ext.of", [term], sort);

  const value = integerOf(term);
  return value === undefined ? operation("to_real", [term], sort) : rational(value, 1n);
}

/** To z3 a power of integers is a real, which it rounds down wherever an integer is needed. */
function isTruncated(term: Term, sort: Sort): boolean {
  return sort === INT && term.sort === REAL && hasFeature(term, Feature.z3);
}

/** The term at the sort that its place demands. `what` names the place. */
export function conform(term: Term, sort: Sort, what: string): Term {
  if (widens(term.sort, sort)) return widen(term, sort);
  if (isTruncated(term, sort)) return operation("to_int", [term], INT);

  const cause = `${what} has sort ${showSort(term.sort)}, but must be ${showSort(sort)}`;
  throw new InputError("sort-mismatch", cause);
}

export function operandAs(use: Use, position: number, sort: Sort): Term {
  const operand = use.operands[position];
  if (isTruncated(operand, sort)) return operation("to_int", [operand], INT);
  if (!widens(operand.sort, sort)) throw mismatch(use, position, showSort(sort));
  return widen(operand, sort);
}

/** One operand for each sort of the domain. */
export function operandsAs(use: Use, domain: readonly Sort[]): Term[] {
  requireArity(use, domain.length);
  return domain.map((sort, position) => operandAs(use, position, sort));
}

export function allOperandsAs(use: Use, sort: Sort): Term[] {
  return use.operands.map((_, position) => operandAs(use, position, sort));
}

/** The sort that all the terms widen to, if there is one. If not, some term will not conform. */
export function widestSort(terms: readonly Term[]): Sort {
  let widest = terms[0].sort;
  for (const { sort } of terms) {
    if (widens(widest, sort)) widest = sort;
  }
  return widest;
}

/** The sort of an operand that must be of a built-in family, such as `BitVec` or `Set`. */
export function sortInFamily(use: Use, position: number, family: string): Sort {
  requireArity(use, position + 1, Infinity);

  const { sort } = use.operands[position];
  if (!isBuiltinSort(sort, family)) throw mismatch(use, position, `of a sort ${family}`);
  return sort;
}

/** The sort of `(as name sort)`. A bare `set.empty` or the like takes that of its neighbour. */
export function qualifierInFamily({ name, qualifier, precedingSort }: Use, family: string): Sort {
  const sort = qualifier ?? precedingSort;
  if (sort !== undefined && isBuiltinSort(sort, family)) return sort;

  throw new InputError(
    "sort-mismatch",
    `${name} needs its sort: write (as ${name} (${family} ...))`,
  );
}
