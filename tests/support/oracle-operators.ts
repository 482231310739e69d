// The heap-free operators of the brute-force oracle, on values.
import { EXT_INT, isBagSort } from "../../src/logic/sorts.js";
import { operation } from "../../src/logic/terms.js";
import {
  bagValue,
  bitVector,
  boolean,
  countsOf,
  EXT_BOTTOM,
  EXT_TOP,
  integer,
  membersOf,
  setValue,
  TRUE,
} from "../../src/logic/values.js";

const larger = (first, second) => (first > second ? first : second);
const smaller = (first, second) => (first < second ? first : second);
const modulo = (dividend, divisor) => {
  const size = larger(divisor, -divisor);
  return ((dividend % size) + size) % size;
};

const ARITHMETIC = {
  "+": (...numbers) => numbers.reduce((sum, number) => sum + number),
  "*": (...numbers) => numbers.reduce((product, number) => product * number),
  "-": (first, ...rest) =>
    rest.length ? rest.reduce((left, number) => left - number, first) : -first,
  mod: modulo,
  div: (dividend, divisor) => (dividend - modulo(dividend, divisor)) / divisor,
  abs: (number) => larger(number, -number),
};

/** How the counts of one member combine. A set is a bag whose counts are 0 or 1. */
const POINTWISE = {
  "bag.empty": () => 0n,
  "bag.union_max": larger,
  "bag.union_disjoint": ARITHMETIC["+"],
  "bag.inter_min": smaller,
  "bag.difference_subtract": ARITHMETIC["-"],
  "bag.difference_remove": (first, second) => (second > 0n ? 0n : first),
  "bag.setof": (count) => smaller(count, 1n),
  "set.empty": () => 0n,
  "set.union": ARITHMETIC["+"],
  "set.inter": smaller,
  "set.minus": ARITHMETIC["-"],
};

function counts(collection) {
  if (isBagSort(collection.sort)) return countsOf(collection);
  return new Map(membersOf(collection).map((member) => [member, 1n]));
}

function collection(sort, entries) {
  const present = entries.filter(([, count]) => count > 0n);
  if (isBagSort(sort)) return bagValue(sort, new Map(present));
  return setValue(sort, new Map(present).keys());
}

function pointwise(sort, combine, operands) {
  const tables = operands.map(counts);
  const members = new Set(tables.flatMap((table) => [...table.keys()]));
  const countOf = (member) => combine(...tables.map((table) => table.get(member) ?? 0n));
  return collection(
    sort,
    [...members].map((member) => [member, countOf(member)]),
  );
}

function everyPair(first, second, relation) {
  const right = [...counts(second).keys()];
  return [...counts(first).keys()].every((low) =>
    right.every((high) => relation(low.value, high.value)),
  );
}

function extreme(bag, choose) {
  const members = [...counts(bag).keys()].map(({ value }) => value);
  if (members.length === 0) return undefined;
  return operation("ext.of", [integer(members.reduce(choose))], EXT_INT);
}

function rankOf(extended) {
  return extended.operands[0]?.value ?? (extended === EXT_TOP ? Infinity : -Infinity);
}

export function applyOperator({ operator, sort }, operands) {
  const [first, second, third] = operands;
  if (operator in POINTWISE) return pointwise(sort, POINTWISE[operator], operands);
  if (operator in ARITHMETIC)
    return integer(ARITHMETIC[operator](...operands.map(({ value }) => value)));

  switch (operator) {
    case "not":
      return boolean(first !== TRUE);
    case "=>":
      return boolean(first !== TRUE || second === TRUE);
    case "=":
      return boolean(first === second);
    case "xor":
    case "distinct":
      return boolean(new Set(operands).size === operands.length);
    case "ite":
      return first === TRUE ? second : third;
    case "<":
      return boolean(first.value < second.value);
    case "<=":
      return boolean(first.value <= second.value);
    case "bag":
    case "set.singleton":
      return collection(sort, [[first, second?.value ?? 1n]]);
    case "bag.count":
      return integer(counts(second).get(first) ?? 0n);
    case "set.member":
      return boolean(counts(second).has(first));
    case "bag.card":
    case "set.card":
      return integer(ARITHMETIC["+"](0n, ...counts(first).values()));
    case "bag.subbag":
    case "set.subset":
      return boolean(
        [...counts(first)].every(([member, count]) => count <= (counts(second).get(member) ?? 0n)),
      );
    case "bag.<":
      return boolean(everyPair(first, second, (low, high) => low < high));
    case "bag.<=":
      return boolean(everyPair(first, second, (low, high) => low <= high));
    case "bag.min":
      return extreme(first, smaller) ?? EXT_TOP;
    case "bag.max":
      return extreme(first, larger) ?? EXT_BOTTOM;
    case "ext.of":
      return operation("ext.of", [first], EXT_INT);
    case "ext.int":
      return first.operands[0] ?? integer(0);
    case "ext.<":
      return boolean(rankOf(first) < rankOf(second));
    case "ext.<=":
      return boolean(rankOf(first) <= rankOf(second));
    case "bvadd":
      return bitVector(first.value + second.value, first.sort.indices[0]);
    case "bvsub":
      return bitVector(first.value - second.value, first.sort.indices[0]);
    case "bvule":
      return boolean(first.value <= second.value);
    case "bvult":
      return boolean(first.value < second.value);
    default:
      throw new Error(`the oracle does not know ${operator}`);
  }
}
