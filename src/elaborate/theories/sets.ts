/** Finite sets, as cvc5 spells them. */
import { singleton } from "../../logic/builders.js";
import { InputError } from "../../logic/diagnostics.js";
import { BOOL, elementSort, INT } from "../../logic/sorts.js";
import { equality, operation, type Term } from "../../logic/terms.js";
import { integer } from "../../logic/values.js";
import {
  each,
  operandAs,
  requireArity,
  type Rules,
  sortInFamily,
  type Use,
} from "../operator-use.js";
import { flat, generic, leftAssociative, qualifiedConstant } from "../signatures.js";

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

export const SET_RULES: Rules = {
  "set.empty": qualifiedConstant("Set"),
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

const UNSUPPORTED_OPERATORS = {
  set: "universe complement choose comprehension map filter fold all some",
  bag: "choose is_singleton from_set to_set map filter fold partition all some",
  rel: "transpose tclosure join table_join product join_image iden group aggr project",
  table: "product project aggr join group",
};

/** Throws if the name is an operator of cvc5's sets, bags, relations or tables that we lack. */
export function rejectUnsupportedOperator(name: string): void {
  for (const [family, members] of Object.entries(UNSUPPORTED_OPERATORS)) {
    if (members.split(" ").some((member) => name === `${family}.${member}`)) {
      throw new InputError("unsupported", `the operator ${name} is not supported`);
    }
  }
}
