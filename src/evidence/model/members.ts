/** The meaning of the operators and quantifiers that go through the members of a set or a bag. */
import { and, atMost, equal, ite, not, or } from "../../logic/builders.js";
import { chooserOf, universeOf } from "../../logic/collection-symbols.js";
import { defaultValue } from "../../logic/default-values.js";
import { isLambda, select } from "../../logic/lambdas.js";
import { type Model, valueOfConstant } from "../../logic/model.js";
import { elementSort, INT, isSetSort } from "../../logic/sorts.js";
import { instantiate } from "../../logic/substitution.js";
import { constructorsOf } from "../../logic/symbols.js";
import {
  call,
  isConstruction,
  isOperation,
  type Operation,
  operation,
  type Term,
  type Variable,
} from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import {
  bagValue,
  compareValues,
  countsOf,
  FALSE,
  integer,
  integerOf,
  isValue,
  membersOf,
  setValue,
  ZERO,
} from "../../logic/values.js";

/** The operators that `expandOverMembers` knows. */
export const OVER_MEMBERS: ReadonlySet<string> = new Set([
  ...["set.universe", "set.complement", "rel.product", "table.product"],
  ...["set.choose", "set.filter", "set.all", "set.some"],
  ...["bag.choose", "bag.filter", "bag.all", "bag.some"],
]);

/** The members of a set or bag value, in ascending order, with their counts. */
function contentsOf(value: Term): Map<Term, bigint> {
  if (!isSetSort(value.sort)) return countsOf(value);
  return new Map(membersOf(value).map((member) => [member, 1n]));
}

function valueWith(like: Term, counts: ReadonlyMap<Term, bigint>): Term {
  return isSetSort(like.sort) ? setValue(like.sort, counts.keys()) : bagValue(like.sort, counts);
}

/** An equal term without the operator, still to be reduced, if its collections are values. */
export function expandOverMembers(
  term: Operation,
  operands: readonly Term[],
  model: Model,
): Term | undefined {
  const [first, second] = operands;
  const { operator, sort } = term;

  if (operator === "set.universe") return valueOfConstant(model, universeOf(sort));
  if (operator === "set.complement") {
    return operation("set.minus", [valueOfConstant(model, universeOf(sort)), first], sort);
  }
  if (!operands.every((operand) => isLambda(operand) || isValue(operand))) return undefined;

  if (operator.endsWith(".choose")) return chosenFrom(first, model);
  if (operator.endsWith(".product")) return product(term, first, second);
  if (operator.endsWith(".filter")) return filtered(first, second);

  const tests = [...contentsOf(second).keys()].map((member) => select(first, [member]));
  return operator.endsWith(".all") ? and(tests) : or(tests);
}

/** The model's choice counts only if it is a member, or if there is none. */
function chosenFrom(collection: Term, model: Model): Term {
  const table = model.functions.get(chooserOf(collection.sort));
  const choice = table
    ? instantiate(table, [collection])
    : defaultValue(elementSort(collection.sort));

  const members = [...contentsOf(collection).keys()];
  if (members.length === 0) return choice;
  return ite(or(members.map((member) => equal(choice, member))), choice, members[0]);
}

function product(term: Term, left: Term, right: Term): Term {
  const [tuple] = constructorsOf(elementSort(term.sort));
  const counts = new Map<Term, bigint>();

  for (const [front, frontCount] of contentsOf(left)) {
    for (const [back, backCount] of contentsOf(right)) {
      counts.set(call(tuple, [...front.operands, ...back.operands]), frontCount * backCount);
    }
  }
  return valueWith(term, counts);
}

function filtered(test: Term, collection: Term): Term {
  const empty = valueWith(collection, new Map());
  const parts = [...contentsOf(collection)].map((entry) => {
    return ite(select(test, [entry[0]]), valueWith(collection, new Map([entry])), empty);
  });

  if (parts.length < 2) return parts.at(0) ?? empty;
  return operation(isSetSort(empty.sort) ? "set.union" : "bag.union_disjoint", parts, empty.sort);
}

/** The values of a variable at which some lookups in set or bag values can succeed. */
export interface Lookups {
  readonly values: readonly Term[];
  /** What each lookup gives at any other value. */
  readonly misses: readonly (readonly [Term, Term])[];
}

export function lookupsOf(variable: Variable, formula: Term): Lookups {
  const values = new Set<Term>();
  const misses: [Term, Term][] = [];

  for (const term of subterms([formula], ({ kind }) => kind !== "binder")) {
    if (!isOperation(term, "set.member") && !isOperation(term, "bag.count")) continue;

    const [subject, collection] = term.operands;
    if (!isValue(collection) || partsAt(variable, subject, subject).length === 0) continue;

    misses.push([term, term.sort === INT ? ZERO : FALSE]);
    for (const member of contentsOf(collection).keys()) {
      for (const part of partsAt(variable, subject, member)) values.add(part);
    }
  }
  return { values: [...values].sort(compareValues), misses };
}

/** The parts of a value that stand where a nest of constructors has the variable. */
function partsAt(variable: Variable, pattern: Term, value: Term): Term[] {
  if (pattern === variable) return [value];
  if (!isConstruction(pattern) || !isConstruction(value)) return [];
  if (pattern.symbol !== value.symbol) return [];
  return pattern.operands.flatMap((part, index) => partsAt(variable, part, value.operands[index]));
}

/** The variable is none of these ascending values. A run of integers takes two comparisons. */
export function isNoneOf(variable: Variable, values: readonly Term[]): Term {
  if (variable.sort !== INT) return and(values.map((value) => not(equal(variable, value))));

  const runs: [bigint, bigint][] = [];
  for (const value of values.map((literal) => integerOf(literal) as bigint)) {
    const last = runs.at(-1);
    if (last?.[1] === value - 1n) last[1] = value;
    else runs.push([value, value]);
  }

  const isWithin = ([low, high]: [bigint, bigint]): Term => {
    return and([atMost(integer(low), variable), atMost(variable, integer(high))]);
  };
  return not(or(runs.map(isWithin)));
}
