/** Integers and reals, and the order symbols, which also compare `ExtInt`s and bags. */
import { isReducible } from "../../logic/numbers.js";
import { negatedLiteral, rationalOf } from "../../logic/numerals.js";
import { BOOL, EXT_INT, bagSort, INT, REAL, type Sort, setSort } from "../../logic/sorts.js";
import { equality, operation, type Term } from "../../logic/terms.js";
import { integer, rational } from "../../logic/values.js";
import {
  allOperandsAs,
  each,
  mismatch,
  numeralIndices,
  operandsAs,
  requireArity,
  type Rule,
  type Rules,
  type Use,
  widen,
  widestSort,
} from "../operator-use.js";
import { build, chain, fixed, leftAssociative } from "../signatures.js";
import { comparedOperands, conditional } from "./core.js";

const ORDER_PREFIXES = new Map<Sort, string>([
  [INT, ""],
  [REAL, ""],
  [EXT_INT, "ext."],
  [bagSort(INT), "bag."],
  [setSort(INT), "bag."],
]);

/** All `Int`, or all `Real` if one of them is. */
function numericOperands(use: Use, least: number, most = Infinity): Term[] {
  requireArity(use, least, most);

  const stranger = use.operands.findIndex(({ sort }) => sort !== INT && sort !== REAL);
  if (stranger >= 0) throw mismatch(use, stranger, "Int or Real");
  return allOperandsAs(use, widestSort(use.operands));
}

function numeric(arity: number): Rule {
  return (use) => {
    const operands = numericOperands(use, arity, arity);
    return build(use, operands, operands[0].sort);
  };
}

function sumOrProduct(use: Use): Term {
  const operands = numericOperands(use, 1);
  return operands.length === 1 ? operands[0] : build(use, operands, operands[0].sort);
}

function minus(use: Use): Term {
  const operands = numericOperands(use, 1);
  const negated = operands.length === 1 ? negatedLiteral(operands[0]) : undefined;
  return negated ?? build(use, operands, operands[0].sort);
}

/** Division by zero has a value that the model chooses, so it is not folded. */
function quotient(dividend: Term, divisor: Term): Term {
  const [top, bottom] = [rationalOf(dividend), rationalOf(divisor)];
  if (top === undefined || bottom === undefined || bottom.numerator === 0n) {
    return operation("/", [dividend, divisor], REAL);
  }

  // Each division can square its operand, so a short script could fill the memory.
  const numerator = top.numerator * bottom.denominator;
  const denominator = top.denominator * bottom.numerator;
  if (isReducible(numerator, denominator)) return rational(numerator, denominator);
  return operation("/", [dividend, divisor], REAL);
}

function order(relation: "<" | "<=", isReversed: boolean): Rule {
  return (use) => {
    const operands = comparedOperands(use);
    const prefix = ORDER_PREFIXES.get(operands[0].sort);
    if (prefix === undefined) throw mismatch(use, 0, "Int, Real, ExtInt or a bag or set of Int");

    return chain(operands, (left, right) => {
      return operation(prefix + relation, isReversed ? [right, left] : [left, right], BOOL);
    });
  };
}

function extremum(which: "min" | "max"): Rule {
  return (use) => {
    const isExtended = use.operands.some(({ sort }) => sort === EXT_INT);
    const operands = isExtended ? comparedOperands(use) : numericOperands(use, 2);

    return operands.reduce((left, right) => {
      const isAscending = operation(isExtended ? "ext.<=" : "<=", [left, right], BOOL);
      return which === "min"
        ? conditional(isAscending, left, right)
        : conditional(isAscending, right, left);
    });
  };
}

function divisible(use: Use): Term {
  if (use.indices.length !== 1 || !/^0*[1-9]\d*$/.test(use.indices[0])) numeralIndices(use, 1, 1);

  const [dividend] = operandsAs(use, [INT]);
  return equality(operation("mod", [dividend, integer(BigInt(use.indices[0]))], INT), integer(0));
}

/** z3's remainder: `mod`, with the sign of the divisor. */
function remainder(use: Use): Term {
  const operands = operandsAs(use, [INT, INT]);
  const modulus = operation("mod", operands, INT);
  const isPositive = operation("<=", [integer(0), operands[1]], BOOL);
  return conditional(isPositive, modulus, operation("-", [modulus], INT));
}

/** The standard takes no real here. cvc5 leaves one as it is, and z3 rounds it down first. */
const toReal: Rule = (use, { languages }) => {
  const [operand] = numericOperands(use, 1, 1);
  const isWhole = operand.sort === INT || rationalOf(operand)?.denominator === 1n;
  const foreign = isWhole ? undefined : languages?.term({ ...use, mayConvert: true });
  return foreign ?? widen(operand, REAL);
};

export const ARITHMETIC_RULES: Rules = {
  ...each("+ *", sumOrProduct),
  "-": minus,
  "/": (use) => {
    requireArity(use, 2, Infinity);
    return allOperandsAs(use, REAL).reduce(quotient);
  },
  div: leftAssociative(INT),
  mod: fixed([INT, INT], INT),
  rem: remainder,
  abs: numeric(1),
  "<": order("<", false),
  "<=": order("<=", false),
  ">": order("<", true),
  ">=": order("<=", true),
  min: extremum("min"),
  max: extremum("max"),
  to_real: toReal,
  to_int: fixed([REAL], INT),
  is_int: fixed([REAL], BOOL),
  "int.pow2": fixed([INT], INT),
  "real.pi": fixed([], REAL),
  ...each("exp sqrt sin cos tan csc sec cot arcsin arccos arctan", fixed([REAL], REAL)),
};

export const INDEXED_ARITHMETIC_RULES: Rules = {
  divisible,
  iand: (use) => {
    numeralIndices(use, 1, 1);
    return build(use, operandsAs(use, [INT, INT]), INT);
  },
};
