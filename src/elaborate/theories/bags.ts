/** Bags in the spellings of QFBILIA and of cvc5, and the integers with two infinities. */
import { bagSort, BOOL, elementSort, EXT_INT, INT, isSetSort, setSort } from "../../logic/sorts.js";
import { equality, operation, type Term } from "../../logic/terms.js";
import { EXT_BOTTOM, EXT_TOP, ONE } from "../../logic/values.js";
import type { Environment, Spelling } from "../environment.js";
import {
  each,
  operandAs,
  operandsAs,
  requireArity,
  type Rule,
  type Rules,
  sortInFamily,
  type Use,
} from "../operator-use.js";
import { alias, fixed, flat, generic, leftAssociative, qualifiedConstant } from "../signatures.js";
import { conditional, constant, distinctness, negation } from "./core.js";
import { SET_RULES } from "./sets.js";

export const INTEGER_BAG = bagSort(INT);
const EMPTY_BAG = operation("bag.empty", [], INTEGER_BAG);

/** In SPEN's logic `bagunion` is the sum, `subset` is not strict, and `emptybag` may be declared. */
export function isSpenLogic({ logic }: Environment): boolean {
  return logic === "QF_SLRDI";
}

function isInfinite(extended: Term): Term {
  return operation("or", [equality(extended, EXT_BOTTOM), equality(extended, EXT_TOP)], BOOL);
}

function finitePart(extended: Term): Term {
  return operation("ext.int", [extended], INT);
}

/** An infinity has no copies. */
function copies(member: Term, count: Term): Term {
  if (member.sort !== EXT_INT) return operation("bag", [member, count], bagSort(member.sort));
  return conditional(isInfinite(member), EMPTY_BAG, copies(finitePart(member), count));
}

function bagOf(use: Use, environment: Environment): Term {
  requireArity(use, 1, 2);
  const hasCount = use.operands.length === 2;

  environment.noteSpelling("bags", hasCount ? "cvc5" : "qfbilia");
  return copies(use.operands[0], hasCount ? operandAs(use, 1, INT) : ONE);
}

function bagOfCopies(use: Use): Term {
  requireArity(use, 2);
  return copies(use.operands[0], operandAs(use, 1, INT));
}

/** Operand 1 occurs at least `least` times in operand 2. An infinity is in the empty bag, once. */
function occurs(use: Use, least: Term): Term {
  const sort = sortInFamily(use, 1, "Bag");
  const [member, bag] = use.operands;
  const hasEnough = (element: Term): Term => {
    return operation("<=", [least, operation("bag.count", [element, bag], INT)], BOOL);
  };

  if (member.sort !== EXT_INT || sort !== INTEGER_BAG) {
    return hasEnough(operandAs(use, 0, elementSort(sort)));
  }

  const isEmpty = equality(bag, EMPTY_BAG);
  const atInfinity =
    least === ONE ? isEmpty : operation("and", [isEmpty, equality(least, ONE)], BOOL);
  return conditional(isInfinite(member), atInfinity, hasEnough(finitePart(member)));
}

function membership(use: Use): Term {
  requireArity(use, 2);
  return occurs(use, ONE);
}

function repeatedMembership(use: Use): Term {
  requireArity(use, 3);
  return occurs(use, operandAs(use, 2, INT));
}

const sum = alias("bag.union_disjoint", flat("Bag"));
const union = alias("bag.union_max", leftAssociative("Bag"));
const inclusion = alias(
  "bag.subbag",
  generic("Bag", (bag) => [[bag, bag], BOOL]),
);

function strictInclusion(use: Use, environment: Environment): Term {
  const included = inclusion(use, environment);
  const [smaller, larger] = included.operands;
  return operation("and", [included, negation(equality(smaller, larger))], BOOL);
}

function spelt(spelling: Spelling["bags"], rules: Rules): Rules {
  const noting = (rule: Rule): Rule => {
    return (use, environment) => {
      environment.noteSpelling("bags", spelling);
      return rule(use, environment);
    };
  };
  return Object.fromEntries(Object.entries(rules).map(([name, rule]) => [name, noting(rule)]));
}

const QFBILIA_RULES: Rules = {
  emptybag: constant(EMPTY_BAG),
  bagn: bagOfCopies,
  bagunion: (use, environment) => (isSpenLogic(environment) ? sum : union)(use, environment),
  bagsum: sum,
  baginter: alias("bag.inter_min", leftAssociative("Bag")),
  bagminus: alias("bag.difference_subtract", leftAssociative("Bag")),
  subseteq: inclusion,
  nsubseteq: (use, environment) => negation(inclusion(use, environment)),
  in: membership,
  ni: (use) => negation(membership(use)),
  inn: repeatedMembership,
};

const CVC5_RULES: Rules = {
  "bag.empty": qualifiedConstant("Bag"),
  "bag.union_disjoint": sum,
  ...each(
    "bag.union_max bag.inter_min bag.difference_subtract bag.difference_remove",
    leftAssociative("Bag"),
  ),
  ...each(
    "bag.setof bag.duplicate_removal",
    alias(
      "bag.setof",
      generic("Bag", (bag) => [[bag], bag]),
    ),
  ),
  "bag.count": generic("Bag", (bag) => [[elementSort(bag), bag], INT], 1),
  "bag.card": generic("Bag", (bag) => [[bag], INT]),
  "bag.choose": generic("Bag", (bag) => [[bag], elementSort(bag)]),
  "bag.from_set": generic("Set", (set) => [[set], bagSort(elementSort(set))]),
  "bag.to_set": generic("Bag", (bag) => [[bag], setSort(elementSort(bag))]),
  "bag.is_singleton": (use) => {
    const bag = operandsAs(use, [sortInFamily(use, 0, "Bag")]);
    return equality(operation("bag.card", bag, INT), ONE);
  },
  "bag.subbag": inclusion,
  "bag.member": membership,
};

/** On sets it is CVC4's, which is not strict. */
function subset(use: Use, environment: Environment): Term {
  if (use.operands.some(({ sort }) => isSetSort(sort))) {
    return alias("set.subset", SET_RULES["set.subset"])(use, environment);
  }

  environment.noteSpelling("bags", "qfbilia");
  return (isSpenLogic(environment) ? inclusion : strictInclusion)(use, environment);
}

export const BAG_RULES: Rules = {
  ...spelt("qfbilia", QFBILIA_RULES),
  ...spelt("cvc5", CVC5_RULES),
  bag: bagOf,
  subset,
  bagmin: alias("bag.min", fixed([INTEGER_BAG], EXT_INT)),
  bagmax: alias("bag.max", fixed([INTEGER_BAG], EXT_INT)),
  ...each("neq <>", distinctness),
  "ext.bot": constant(EXT_BOTTOM),
  "ext.top": constant(EXT_TOP),
  "ext.int": (use) => finitePart(operandsAs(use, [EXT_INT])[0]),
};
