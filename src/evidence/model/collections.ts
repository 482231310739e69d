/** The meaning of the operators on sets, bags and extended integers, where all operands are values. */
import { EXT_INT, isSetSort } from "../../logic/sorts.js";
import { isOperation, type Operation, operation, type Term } from "../../logic/terms.js";
import {
  bagValue,
  boolean,
  compareValues,
  countsOf,
  EXT_BOTTOM,
  EXT_TOP,
  integer,
  integerOf,
  membersOf,
  setValue,
} from "../../logic/values.js";

/** Gives `undefined` for an operator of another theory. */
export function foldCollection(term: Operation, values: readonly Term[]): Term | undefined {
  return foldSet(term, values) ?? foldBag(term, values) ?? foldOrder(term, values);
}

function foldSet({ operator, sort }: Operation, values: readonly Term[]): Term | undefined {
  const [first, second] = values;

  switch (operator) {
    case "set.union":
      return union(values);
    case "set.inter":
      return setValue(sort, select(first, second, true));
    case "set.minus":
      return setValue(sort, select(first, second, false));
    case "set.subset":
      return boolean(select(first, second, false).length === 0);
    case "set.member":
      return boolean(membersOf(second).includes(first));
    case "set.card":
      return integer(membersOf(first).length);
    default:
      return undefined;
  }
}

/** Reuses the operands' singletons, because a predicate may build a large set one member at a time. */
function union(sets: readonly Term[]): Term {
  const singletons = sets
    .flatMap((set) => (isOperation(set, "set.singleton") ? set : set.operands))
    .sort((first, second) => compareValues(first.operands[0], second.operands[0]))
    .filter((singleton, position, sorted) => singleton !== sorted[position - 1]);

  if (singletons.length < 2) return singletons[0] ?? sets[0];
  return operation("set.union", singletons, sets[0].sort);
}

/** The members of a set that are, or are not, in another. */
function select(set: Term, other: Term, isInOther: boolean): Term[] {
  const others = new Set(membersOf(other));
  return membersOf(set).filter((member) => others.has(member) === isInOther);
}

function foldBag({ operator, sort }: Operation, values: readonly Term[]): Term | undefined {
  const [first, second] = values;

  switch (operator) {
    case "bag":
      return bagValue(sort, new Map([[first, integerOf(second) as bigint]]));
    case "bag.union_disjoint":
      return pointwise(values, (left, right) => left + right);
    case "bag.union_max":
      return pointwise(values, (left, right) => (left > right ? left : right));
    case "bag.inter_min":
      return pointwise(values, (left, right) => (left < right ? left : right));
    case "bag.difference_subtract":
      return pointwise(values, (left, right) => left - right);
    case "bag.difference_remove":
      return pointwise(values, (left, right) => (right > 0n ? 0n : left));
    case "bag.setof":
      return pointwise([first, first], () => 1n);
    case "bag.count":
      return integer(countsOf(second).get(first) ?? 0n);
    case "bag.card":
      return integer([...countsOf(first).values()].reduce((total, count) => total + count, 0n));
    case "bag.subbag": {
      const limits = countsOf(second);
      return boolean(
        [...countsOf(first)].every(([key, count]) => count <= (limits.get(key) ?? 0n)),
      );
    }
    default:
      return undefined;
  }
}

/** Combines the counts of each value that is in some of the bags. */
function pointwise(bags: readonly Term[], combine: (left: bigint, right: bigint) => bigint): Term {
  const counts = countsOf(bags[0]);

  for (const others of bags.slice(1).map(countsOf)) {
    for (const member of new Set([...counts.keys(), ...others.keys()])) {
      counts.set(member, combine(counts.get(member) ?? 0n, others.get(member) ?? 0n));
    }
  }
  return bagValue(bags[0].sort, counts);
}

function foldOrder({ operator }: Operation, [first, second]: readonly Term[]): Term | undefined {
  switch (operator) {
    case "bag.min":
      return minimum(first);
    case "bag.max":
      return maximum(first);
    // If a bag is empty, its infinite bound makes these two true.
    case "bag.<":
      return boolean(compareExtended(maximum(first), minimum(second)) < 0);
    case "bag.<=":
      return boolean(compareExtended(maximum(first), minimum(second)) <= 0);
    case "ext.<":
      return boolean(compareExtended(first, second) < 0);
    case "ext.<=":
      return boolean(compareExtended(first, second) <= 0);
    case "ext.int":
      return first.operands[0] ?? integer(0);
    default:
      return undefined;
  }
}

/** A set or bag value lists its members in ascending order. */
function ascending(collection: Term): Term[] {
  return isSetSort(collection.sort) ? membersOf(collection) : [...countsOf(collection).keys()];
}

function minimum(bag: Term): Term {
  return extended(ascending(bag).at(0)) ?? EXT_TOP;
}

function maximum(bag: Term): Term {
  return extended(ascending(bag).at(-1)) ?? EXT_BOTTOM;
}

function extended(value: Term | undefined): Term | undefined {
  return value && operation("ext.of", [value], EXT_INT);
}

function compareExtended(first: Term, second: Term): number {
  if (first === second) return 0;
  if (first === EXT_BOTTOM || second === EXT_TOP) return -1;
  if (first === EXT_TOP || second === EXT_BOTTOM) return 1;
  return compareValues(first.operands[0], second.operands[0]);
}
