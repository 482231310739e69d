/** Fixes in a term what SMT-LIB leaves open and a model decides, so that a decider has no choice. */
import { equal, ite } from "../../logic/builders.js";
import { defaultValue } from "../../logic/default-values.js";
import type { Model } from "../../logic/model.js";
import { instantiate } from "../../logic/substitution.js";
import { constructorsOf } from "../../logic/symbols.js";
import { call, isOperation, type Operation, type Term, withOperands } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { interpretationOf } from "./scope.js";

const DIVISIONS = new Set(["div", "mod", "/"]);

/** Spells out what the model says of division by zero and of selectors on the wrong constructor. */
export function pin(root: Term, model: Model): Term {
  return foldTerm<Term>(root, (original, operands) => {
    const term = withOperands(original, operands);
    if (term.kind === "operation" && DIVISIONS.has(term.operator)) return pinDivision(term, model);
    if (term.kind !== "call" || term.symbol.kind !== "selector") return term;
    if (constructorsOf(operands[0].sort).length === 1) return term;

    const otherwise = instantiate(interpretationOf(term.symbol, model), operands);
    return ite(call(term.symbol.owner.tester, operands), term, otherwise);
  });
}

function pinDivision(division: Operation, model: Model): Term {
  const [dividend, divisor] = division.operands;
  const zero = defaultValue(division.sort);
  let byZero = zero;

  for (const [key, value] of model.divisionsByZero ?? []) {
    if (!isOperation(key, division.operator)) continue;
    byZero = ite(equal(dividend, key.operands[0]), value, byZero);
  }
  return ite(equal(divisor, zero), byZero, division);
}
