/** cvc5's operators that apply a function to the members of a set or a bag. */
import { BOOL, builtinSort, elementSort, type Sort } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import {
  requireArity,
  type Rule,
  type Rules,
  sortInFamily,
  type Use,
  widen,
  widens,
} from "../operator-use.js";
import { build } from "../signatures.js";
import { functionOperand } from "./maps.js";

type Family = "Set" | "Bag";

function collectionOf(use: Use, arity: number, family: Family): Term {
  requireArity(use, arity);
  sortInFamily(use, arity - 1, family);
  return use.operands[arity - 1];
}

/** The function is a test of this many members. */
function testing(family: Family, members: number, range: (collection: Sort) => Sort): Rule {
  return (use) => {
    const collection = collectionOf(use, 2, family);
    const test = functionOperand(
      use,
      Array<Sort>(members).fill(elementSort(collection.sort)),
      BOOL,
    );
    return build(use, [test, collection], range(collection.sort));
  };
}

function image(family: Family): Rule {
  return (use) => {
    const collection = collectionOf(use, 2, family);
    const map = functionOperand(use, [elementSort(collection.sort)]);
    return build(use, [map, collection], builtinSort(family, [map.operands[0].sort]));
  };
}

/** The function takes a member, and the result so far. */
function fold(family: Family): Rule {
  return (use) => {
    const collection = collectionOf(use, 3, family);
    const [map, written] = use.operands;
    const wanted = map.sort.operands.at(-1)?.operands.at(-1) ?? map.sort.operands.at(-1);
    const initial = wanted && widens(written.sort, wanted) ? widen(written, wanted) : written;

    const step = functionOperand(use, [elementSort(collection.sort), initial.sort], initial.sort);
    return build(use, [step, initial, collection], initial.sort);
  };
}

function rulesOf(prefix: string, family: Family): Rules {
  return {
    [`${prefix}.map`]: image(family),
    [`${prefix}.fold`]: fold(family),
    [`${prefix}.filter`]: testing(family, 1, (collection) => collection),
    [`${prefix}.all`]: testing(family, 1, () => BOOL),
    [`${prefix}.some`]: testing(family, 1, () => BOOL),
  };
}

export const HIGHER_ORDER_RULES: Rules = {
  ...rulesOf("set", "Set"),
  ...rulesOf("bag", "Bag"),
  "bag.partition": testing("Bag", 2, (bag) => builtinSort("Bag", [bag])),
};

/** Whether the first operand of this built-in operator is a function. */
export function takesFunction(name: string): boolean {
  return Object.hasOwn(HIGHER_ORDER_RULES, name) || name === "@" || name.endsWith(".aggr");
}
