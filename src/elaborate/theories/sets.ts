/** Finite sets, as cvc5, CVC4 and z3 spell them. */
import { and, atMost, singleton, union } from "../../logic/builders.js";
import { BOOL, elementSort, INT, setSort } from "../../logic/sorts.js";
import {
  binder,
  equality,
  newVariable,
  operation,
  type Term,
  type Variable,
} from "../../logic/terms.js";
import { integer, integerOf } from "../../logic/values.js";
import {
  each,
  operandAs,
  operandsAs,
  requireArity,
  type Rules,
  sortInFamily,
  type Use,
} from "../operator-use.js";
import { alias, flat, generic, leftAssociative, qualifiedConstant } from "../signatures.js";
import { RELATION_RULES } from "./relations.js";

const LONGEST_LISTED_RANGE = 1000n;

function singletonRule(use: Use): Term {
  requireArity(use, 1);
  return singleton(use.operands[0]);
}

/** `(set.insert a b S)` is `{a} ∪ {b} ∪ S`. */
function insertion(use: Use): Term {
  requireArity(use, 2, Infinity);
  const last = use.operands.length - 1;
  const sort = sortInFamily(use, last, "Set");

  const parts = use.operands.map((operand, position) => {
    return position === last ? operand : singleton(operandAs(use, position, elementSort(sort)));
  });
  return operation("set.union", parts, sort);
}

function onlySet(use: Use): Term {
  requireArity(use, 1);
  return operandAs(use, 0, sortInFamily(use, 0, "Set"));
}

function emptiness(use: Use): Term {
  const set = onlySet(use);
  return equality(set, operation("set.empty", [], set.sort));
}

function cardinality(use: Use): Term {
  return operation("set.card", [onlySet(use)], INT);
}

/** `{member | guard}`, over all values of the variables. */
export function comprehension(variables: readonly Variable[], guard: Term, member: Term): Term {
  const parts = [guard, member].map((body) => binder("lambda", variables, body));
  return operation("set.comprehension", parts, setSort(member.sort));
}

/** z3's integers from one bound to the other, both included. */
function range(use: Use): Term {
  const [low, high] = operandsAs(use, [INT, INT]);
  const [first, last] = [integerOf(low), integerOf(high)];

  if (first !== undefined && last !== undefined && last - first < LONGEST_LISTED_RANGE) {
    const length = last < first ? 0 : Number(last - first) + 1;
    return union(
      setSort(INT),
      Array.from({ length }, (_, step) => singleton(integer(first + BigInt(step)))),
    );
  }

  const member = newVariable("x", INT);
  return comprehension([member], and([atMost(low, member), atMost(member, high)]), member);
}

const CVC5_RULES: Rules = {
  ...RELATION_RULES,
  ...each("set.empty set.universe", qualifiedConstant("Set")),
  "set.complement": generic("Set", (set) => [[set], set]),
  "set.choose": generic("Set", (set) => [[set], elementSort(set)]),
  "set.singleton": singletonRule,
  "set.insert": insertion,
  "set.union": flat("Set"),
  ...each("set.inter set.minus", leftAssociative("Set")),
  "set.subset": generic("Set", (set) => [[set, set], BOOL]),
  "set.member": generic("Set", (set) => [[elementSort(set), set], BOOL], 1),
  "set.is_empty": emptiness,
  "set.is_singleton": (use) => equality(cardinality(use), integer(1)),
  "set.card": cardinality,
};

/** The spellings of CVC4, and then those of z3 5. `subset` is with the bags. */
const OTHER_SPELLINGS = {
  emptyset: "set.empty",
  univset: "set.universe",
  singleton: "set.singleton",
  insert: "set.insert",
  union: "set.union",
  intersection: "set.inter",
  setminus: "set.minus",
  complement: "set.complement",
  member: "set.member",
  card: "set.card",
  choose: "set.choose",
  is_singleton: "set.is_singleton",
  product: "rel.product",
  join: "rel.join",
  join_image: "rel.join_image",
  transpose: "rel.transpose",
  tclosure: "rel.tclosure",
  iden: "rel.iden",

  "set.in": "set.member",
  "set.size": "set.card",
  "set.intersect": "set.inter",
  "set.difference": "set.minus",
};

export const SET_RULES: Rules = {
  ...CVC5_RULES,
  ...Object.fromEntries(
    Object.entries(OTHER_SPELLINGS).map(([name, own]) => [name, alias(own, CVC5_RULES[own])]),
  ),
  "set.range": range,
};
