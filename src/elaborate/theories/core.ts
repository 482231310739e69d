/** The core theory. */
import { BOOL, isBuiltinSort } from "../../logic/sorts.js";
import { equality, operation, type Term } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import {
  allOperandsAs,
  operandsAs,
  requireArity,
  type Rule,
  type Rules,
  type Use,
  widestSort,
} from "../operator-use.js";
import { chain, connective, fixed, leftAssociative } from "../signatures.js";
import { applyMap } from "./maps.js";

/** One that is a map may be applied like a function. */
export function constant(term: Term): Rule {
  return (use) => {
    if (isBuiltinSort(term.sort, "Array")) return applyMap(term, use.operands, use.name);

    requireArity(use, 0);
    return term;
  };
}

/** Two or more operands, widened to one sort. */
export function comparedOperands(use: Use): Term[] {
  requireArity(use, 2, Infinity);
  return allOperandsAs(use, widestSort(use.operands));
}

export function negation(formula: Term): Term {
  return operation("not", [formula], BOOL);
}

export function conditional(condition: Term, whenTrue: Term, whenFalse: Term): Term {
  return operation("ite", [condition, whenTrue, whenFalse], whenTrue.sort);
}

export function implication(use: Use): Term {
  requireArity(use, 2, Infinity);
  return allOperandsAs(use, BOOL).reduceRight((conclusion, premise) => {
    return operation("=>", [premise, conclusion], BOOL);
  });
}

export function equivalence(use: Use): Term {
  requireArity(use, 2, Infinity);
  return chain(allOperandsAs(use, BOOL), equality);
}

export function distinctness(use: Use): Term {
  return use.operands.length === 1 ? TRUE : operation("distinct", comparedOperands(use), BOOL);
}

function ifThenElse(use: Use): Term {
  requireArity(use, 3);
  const sort = widestSort(use.operands.slice(1));
  return operation("ite", operandsAs(use, [BOOL, sort, sort]), sort);
}

export const CORE_RULES: Rules = {
  true: constant(TRUE),
  false: constant(FALSE),
  not: fixed([BOOL], BOOL),
  and: connective(TRUE),
  or: connective(FALSE),
  xor: leftAssociative(BOOL),
  "=>": implication,
  "=": (use) => chain(comparedOperands(use), equality),
  distinct: distinctness,
  ite: ifThenElse,
};
