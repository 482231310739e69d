/** Every name that needs no declaration. A new theory or dialect adds its table here. */
import {
  bagSort,
  BOOL,
  builtinSort,
  EXT_INT,
  INT,
  REAL,
  type Sort,
  STRING,
} from "../logic/sorts.js";
import { tupleSort } from "../logic/tuples.js";
import { orForeign } from "./foreign.js";
import { DIALECT_SORTS } from "./theories/dialect/rules.js";
import type { Environment, SortRule } from "./environment.js";
import type { Rule, Rules } from "./operator-use.js";
import { ARITHMETIC_RULES, INDEXED_ARITHMETIC_RULES } from "./theories/arithmetic.js";
import { ARRAY_RULES } from "./theories/arrays.js";
import { BAG_RULES, INTEGER_BAG } from "./theories/bags.js";
import { BIT_VECTOR_RULES, INDEXED_BIT_VECTOR_RULES, sortOfWidth } from "./theories/bit-vectors.js";
import { CORE_RULES, equivalence, implication } from "./theories/core.js";
import { FLOAT_RULES, floatSort, INDEXED_FLOAT_RULES, ROUNDING_MODE } from "./theories/floats.js";
import { HEAP_RULES, INDEXED_HEAP_RULES } from "./theories/heaps.js";
import { HIGHER_ORDER_RULES } from "./theories/higher-order.js";
import { application, mapSort } from "./theories/maps.js";
import { OVERFLOW_RULES } from "./theories/overflow.js";
import {
  INDEXED_REGULAR_EXPRESSION_RULES,
  LANGUAGE,
  REGULAR_EXPRESSION_RULES,
  regularExpressionSort,
} from "./theories/regular-expressions.js";
import { INDEXED_RELATION_RULES, tableSort } from "./theories/relations.js";
import { SEQUENCE_RULES } from "./theories/sequences.js";
import { SET_RULES } from "./theories/sets.js";
import { INDEXED_STRING_RULES, STRING_RULES } from "./theories/strings.js";
import { INDEXED_TUPLE_RULES, TUPLE_RULES } from "./theories/tuples.js";

function tableOf(theories: readonly Rules[]): ReadonlyMap<string, Rule> {
  return new Map(theories.flatMap((rules) => Object.entries(rules)));
}

/** Uses that these rules refuse are left to the backends. */
function open(rules: Rules): Rules {
  return Object.fromEntries(Object.entries(rules).map(([name, rule]) => [name, orForeign(rule)]));
}

export const OPERATORS = tableOf([
  CORE_RULES,
  { implies: implication, iff: equivalence, "@": application },
  HIGHER_ORDER_RULES,
  TUPLE_RULES,
  OVERFLOW_RULES,
  ARITHMETIC_RULES,
  HEAP_RULES,
  open({ nil: HEAP_RULES.nil }),
  ...[
    BAG_RULES,
    SET_RULES,
    ARRAY_RULES,
    BIT_VECTOR_RULES,
    FLOAT_RULES,
    STRING_RULES,
    REGULAR_EXPRESSION_RULES,
    SEQUENCE_RULES,
  ].map(open),
]);

/** Those that are written `(_ name index…)`. */
export const INDEXED_OPERATORS = tableOf([
  INDEXED_ARITHMETIC_RULES,
  INDEXED_HEAP_RULES,
  INDEXED_TUPLE_RULES,
  INDEXED_RELATION_RULES,
  INDEXED_BIT_VECTOR_RULES,
  INDEXED_FLOAT_RULES,
  INDEXED_STRING_RULES,
  INDEXED_REGULAR_EXPRESSION_RULES,
]);

function plainSort(sort: Sort): SortRule {
  return { arity: 0, apply: () => sort };
}

function sortFamily(name: string, arity: number): SortRule {
  return { arity, apply: (operands) => builtinSort(name, operands) };
}

function bagSortIn(spelling: "qfbilia" | "cvc5", arity: number): SortRule {
  return {
    arity,
    apply(operands, environment) {
      environment.noteSpelling("bags", spelling);
      return arity === 0 ? INTEGER_BAG : bagSort(operands[0]);
    },
  };
}

function writtenMapSort(operands: readonly Sort[], environment: Environment): Sort {
  for (let first = 0; first < operands.length - 1; first++)
    environment.mapSorts.add(mapSort(operands.slice(first)));
  return mapSort(operands);
}

export const SORTS: ReadonlyMap<string, SortRule> = new Map([
  ["Bool", plainSort(BOOL)],
  ["Int", plainSort(INT)],
  ["Real", plainSort(REAL)],
  ["ExtInt", plainSort(EXT_INT)],
  ["BagInt", bagSortIn("qfbilia", 0)],
  ["Bag", bagSortIn("cvc5", 1)],
  ["Set", sortFamily("Set", 1)],
  ["FiniteSet", sortFamily("Set", 1)],
  ["Tuple", { arity: 0, takesMore: true, apply: tupleSort }],
  ["UnitTuple", plainSort(tupleSort([]))],
  ["Relation", { arity: 0, takesMore: true, apply: (columns) => tableSort("Set", columns) }],
  ["Table", { arity: 0, takesMore: true, apply: (columns) => tableSort("Bag", columns) }],
  ["->", { arity: 2, takesMore: true, apply: writtenMapSort }],
  ["Array", { ...sortFamily("Array", 2), takesMore: true }],
  ["Seq", sortFamily("Seq", 1)],
  ["String", plainSort(STRING)],
  ["RegLan", plainSort(LANGUAGE)],
  ["RegEx", { arity: 1, apply: ([word]) => regularExpressionSort(word) }],
  ["RoundingMode", plainSort(ROUNDING_MODE)],
  ["Float16", plainSort(floatSort(5, 11))],
  ["Float32", plainSort(floatSort(8, 24))],
  ["Float64", plainSort(floatSort(11, 53))],
  ["Float128", plainSort(floatSort(15, 113))],
  ...DIALECT_SORTS,
]);

/** Each function takes as many indices as it has parameters. */
export const INDEXED_SORTS = new Map<string, (...indices: number[]) => Sort>([
  ["BitVec", sortOfWidth],
  ["FloatingPoint", floatSort],
]);
