/**
 * Values are terms in canonical form, so two values are equal exactly if they are the same object.
 * Sorts that only a backend knows, such as arrays, have no such form: a model gives their
 * constants a closed term, for which `isValue` is false.
 */
import { greatestCommonDivisor } from "./numbers.js";
import { bitVectorSort, BOOL, EXT_INT, INT, REAL, type Sort, STRING } from "./sorts.js";
import { TermCache } from "./term-cache.js";
import { isOperation, type Literal, literal, operation, type Term } from "./terms.js";
import { foldTerm } from "./traversal.js";
import { charge, STEP } from "./work-clock.js";

/** Sums are rebuilt at each step of a search, and nearly all their numbers are this small. */
const MOST_SMALL = 32;
const smallIntegers = new Array<Literal | undefined>(2 * MOST_SMALL + 1);

export const TRUE = literal(BOOL, true);
export const FALSE = literal(BOOL, false);
export const ZERO = integer(0);
export const ONE = integer(1);
export const EXT_BOTTOM = operation("ext.bot", [], EXT_INT);
export const EXT_TOP = operation("ext.top", [], EXT_INT);

export function boolean(value: boolean): Literal {
  return value ? TRUE : FALSE;
}

export function integer(value: bigint | number): Literal {
  const index = Number(value) + MOST_SMALL;
  if (!(index >= 0 && index < smallIntegers.length)) return literal(INT, BigInt(value));

  const known = smallIntegers[index];
  if (known === undefined) return (smallIntegers[index] = literal(INT, BigInt(value)));

  charge(STEP.term);
  return known;
}

export function rational(numerator: bigint, denominator: bigint): Literal {
  const divisor = greatestCommonDivisor(numerator, denominator) * (denominator < 0n ? -1n : 1n);
  return literal(REAL, { numerator: numerator / divisor, denominator: denominator / divisor });
}

export function bitVector(value: bigint, width: number): Literal {
  return literal(bitVectorSort(width), BigInt.asUintN(width, value));
}

export function string(characters: string): Literal {
  return literal(STRING, characters);
}

/** The number that a term is, if it is an integer literal. */
export function integerOf(term: Term): bigint | undefined {
  return term.kind === "literal" && term.sort === INT ? (term.value as bigint) : undefined;
}

/** The set of the given values. */
export function setValue(sort: Sort, members: Iterable<Term>): Term {
  const sorted = [...new Set(members)].sort(compareValues);
  const singletons = sorted.map((member) => operation("set.singleton", [member], sort));

  if (singletons.length === 0) return operation("set.empty", [], sort);
  return singletons.length === 1 ? singletons[0] : operation("set.union", singletons, sort);
}

export function membersOf(set: Term): Term[] {
  if (isOperation(set, "set.union")) return set.operands.map((single) => single.operands[0]);
  return [...set.operands];
}

/** The bag with the given counts of values. A count below 1 means none. */
export function bagValue(sort: Sort, counts: ReadonlyMap<Term, bigint>): Term {
  const parts = [...counts]
    .filter(([, count]) => count > 0n)
    .sort(([first], [second]) => compareValues(first, second))
    .map(([member, count]) => operation("bag", [member, integer(count)], sort));

  if (parts.length === 0) return operation("bag.empty", [], sort);
  return parts.length === 1 ? parts[0] : operation("bag.union_disjoint", parts, sort);
}

export function countsOf(bag: Term): Map<Term, bigint> {
  if (isOperation(bag, "bag.empty")) return new Map();

  const parts = isOperation(bag, "bag") ? [bag] : bag.operands;
  return new Map(parts.map(({ operands }) => [operands[0], integerOf(operands[1]) ?? 0n]));
}

const knownValues = new TermCache<boolean>();

export function isValue(term: Term): boolean {
  if (term.kind === "literal" || term.kind === "element") return true;
  if (term.kind === "variable") return false;

  return foldTerm(term, (node, parts) => parts.every(Boolean) && isCanonical(node), knownValues);
}

/** Precondition: the operands are values. */
function isCanonical(term: Term): boolean {
  if (term.kind === "literal" || term.kind === "element") return true;
  if (term.kind === "call") return term.symbol.kind === "constructor";
  if (term.kind !== "operation") return false;

  switch (term.operator) {
    case "ext.bot":
    case "ext.top":
    case "ext.of":
    case "set.empty":
    case "set.singleton":
    case "bag.empty":
      return true;
    case "bag":
      return (integerOf(term.operands[1]) ?? 0n) > 0n;
    case "set.union":
      return isAscending(term.operands, "set.singleton");
    case "bag.union_disjoint":
      return isAscending(term.operands, "bag");
    default:
      return false;
  }
}

function isAscending(parts: readonly Term[], operator: string): boolean {
  if (parts.length < 2 || !parts.every((part) => isOperation(part, operator))) return false;

  const members = parts.map((part) => part.operands[0]);
  return members.slice(1).every((member, index) => compareValues(members[index], member) < 0);
}

/** A total order on the values of one sort. On integers it is the usual one. */
export function compareValues(first: Term, second: Term): number {
  while (first !== second) {
    const left = rankOf(first);
    const right = rankOf(second);
    if (left !== right) return left < right ? -1 : 1;

    const { operands } = second;
    if (first.operands.length !== operands.length) return first.operands.length - operands.length;

    const position = first.operands.findIndex((operand, index) => operand !== operands[index]);
    if (position < 0) return first.id - second.id;
    [first, second] = [first.operands[position], operands[position]];
  }
  return 0;
}

function rankOf(value: Term): boolean | bigint | number | string {
  switch (value.kind) {
    case "literal":
      if (typeof value.value !== "object") return value.value;
      return `${value.value.numerator}/${value.value.denominator}`;
    case "element":
      return value.index;
    case "call":
      return value.symbol.name;
    case "operation":
      return value.operator;
    case "variable":
    case "binder":
      return value.id;
  }
}
