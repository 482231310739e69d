/** Rules for the common shapes of operator, from which the theories' tables are put together. */
import { BOOL, type Sort } from "../logic/sorts.js";
import { operation, type Term } from "../logic/terms.js";
import {
  allOperandsAs,
  operandsAs,
  qualifierInFamily,
  requireArity,
  type Rule,
  sortInFamily,
  type Use,
} from "./operator-use.js";

/** The operation that a use names, over checked operands. */
export function build(use: Use, operands: readonly Term[], sort: Sort): Term {
  return operation(use.operator ?? use.name, operands, sort, use.indices);
}

export function fixed(domain: readonly Sort[], range: Sort): Rule {
  return (use) => build(use, operandsAs(use, domain), range);
}

/** The operand at `position` is of a sort of the family, and that sort gives the signature. */
export function generic(
  family: string,
  signature: (sort: Sort) => readonly [domain: readonly Sort[], range: Sort],
  position = 0,
): Rule {
  return (use) => {
    const [domain, range] = signature(sortInFamily(use, position, family));
    return build(use, operandsAs(use, domain), range);
  };
}

/** A constant such as `(as set.empty (Set Int))`. */
export function qualifiedConstant(family: string): Rule {
  return (use) => build(use, operandsAs(use, []), qualifierInFamily(use, family));
}

/** One or more operands of one sort, which is given or is of the given family. */
function uniformOperands(use: Use, sort: Sort | string): Term[] {
  requireArity(use, 1, Infinity);
  return allOperandsAs(use, typeof sort === "string" ? sortInFamily(use, 0, sort) : sort);
}

/** An associative operator that is kept flat. One operand stands for itself. */
export function flat(sort: Sort | string): Rule {
  return (use) => {
    const operands = uniformOperands(use, sort);
    return operands.length === 1 ? operands[0] : build(use, operands, operands[0].sort);
  };
}

/** `(f a b c)` is `(f (f a b) c)`. */
export function leftAssociative(sort: Sort | string): Rule {
  return (use) => {
    requireArity(use, 2, Infinity);
    return uniformOperands(use, sort).reduce((left, right) => build(use, [left, right], left.sort));
  };
}

/** `(r a b c)` is `(and (r a b) (r b c))`. */
export function chain(operands: readonly Term[], link: (left: Term, right: Term) => Term): Term {
  if (operands.length === 2) return link(operands[0], operands[1]);

  const links = operands.slice(1).map((right, position) => link(operands[position], right));
  return operation("and", links, BOOL);
}

export function chainable(sort: Sort | string): Rule {
  return (use) => {
    requireArity(use, 2, Infinity);
    return chain(uniformOperands(use, sort), (left, right) => build(use, [left, right], BOOL));
  };
}

/** A connective of any number of formulas, with the formula that none stands for. */
export function connective(unit: Term): Rule {
  const several = flat(BOOL);
  return (use, environment) => (use.operands.length === 0 ? unit : several(use, environment));
}

/** Another spelling of an operator. Messages keep the spelling that the user wrote. */
export function alias(operator: string, rule: Rule): Rule {
  return (use, environment) => rule({ ...use, operator }, environment);
}
