/** IEEE 754 floating-point numbers. */
import { InputError } from "../../logic/diagnostics.js";
import { BOOL, builtinSort, isBuiltinSort, REAL, type Sort } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import {
  each,
  numeralIndices,
  operandsAs,
  requireArity,
  type Rule,
  type Rules,
  sortInFamily,
  type Use,
} from "../operator-use.js";
import { alias, build, chainable, fixed, generic } from "../signatures.js";
import { MAXIMUM_WIDTH, sortOfWidth, widthOfOperand } from "./bit-vectors.js";

const FLOAT = "FloatingPoint";
export const ROUNDING_MODE = builtinSort("RoundingMode");

export function floatSort(exponentBits: number, significandBits: number): Sort {
  if (exponentBits < 2 || significandBits < 2) {
    throw new InputError("sort-mismatch", "both indices of FloatingPoint must be at least 2");
  }
  if (exponentBits + significandBits > MAXIMUM_WIDTH) {
    throw new InputError("limit", `a floating-point number has at most ${MAXIMUM_WIDTH} bits`);
  }
  return builtinSort(FLOAT, [], [exponentBits, significandBits]);
}

function indexedSort(use: Use): Sort {
  const [exponentBits, significandBits] = numeralIndices(use, 2, 2);
  return floatSort(exponentBits, significandBits);
}

function bitsOf(float: Sort): Sort {
  return sortOfWidth(float.indices[0] + float.indices[1]);
}

/** `(fp sign exponent significand)`. The hidden bit is not written. */
function fromFields(use: Use): Term {
  requireArity(use, 3);
  const widths = [1, widthOfOperand(use, 1), widthOfOperand(use, 2)];
  return build(use, operandsAs(use, widths.map(sortOfWidth)), floatSort(widths[1], widths[2] + 1));
}

/** A rounding mode, then this many floats. */
function rounded(arity: number): Rule {
  return generic(FLOAT, (float) => [[ROUNDING_MODE, ...Array<Sort>(arity).fill(float)], float], 1);
}

/** From its bits, or rounded from a float, a signed bit-vector or a real. */
function toFloat(use: Use): Term {
  requireArity(use, 1, 2);
  const float = indexedSort(use);
  if (use.operands.length === 1) return build(use, operandsAs(use, [bitsOf(float)]), float);

  const { sort } = use.operands[1];
  const source = isBuiltinSort(sort, FLOAT) || isBuiltinSort(sort, "BitVec") ? sort : REAL;
  return build(use, operandsAs(use, [ROUNDING_MODE, source]), float);
}

function conversion(family: string, range: (use: Use) => Sort): Rule {
  return (use) => {
    return build(use, operandsAs(use, [ROUNDING_MODE, sortInFamily(use, 1, family)]), range(use));
  };
}

const roundingMode = fixed([], ROUNDING_MODE);
const unary = generic(FLOAT, (float) => [[float], float]);
const binary = generic(FLOAT, (float) => [[float, float], float]);
const test = generic(FLOAT, (float) => [[float], BOOL]);
const toBitVector = conversion(FLOAT, (use) => sortOfWidth(numeralIndices(use, 1, 1)[0]));

export const FLOAT_RULES: Rules = {
  ...each("RNE roundNearestTiesToEven", alias("RNE", roundingMode)),
  ...each("RNA roundNearestTiesToAway", alias("RNA", roundingMode)),
  ...each("RTP roundTowardPositive", alias("RTP", roundingMode)),
  ...each("RTN roundTowardNegative", alias("RTN", roundingMode)),
  ...each("RTZ roundTowardZero", alias("RTZ", roundingMode)),
  fp: fromFields,
  ...each("fp.abs fp.neg", unary),
  ...each("fp.rem fp.min fp.max", binary),
  ...each("fp.sqrt fp.roundToIntegral", rounded(1)),
  ...each("fp.add fp.sub fp.mul fp.div", rounded(2)),
  "fp.fma": rounded(3),
  ...each("fp.leq fp.lt fp.geq fp.gt fp.eq", chainable(FLOAT)),
  ...each("fp.isNormal fp.isSubnormal fp.isZero fp.isInfinite fp.isNaN", test),
  ...each("fp.isNegative fp.isPositive", test),
  "fp.to_real": generic(FLOAT, (float) => [[float], REAL]),
  "fp.to_ieee_bv": generic(FLOAT, (float) => [[float], bitsOf(float)]),
};

export const INDEXED_FLOAT_RULES: Rules = {
  ...each("+oo -oo +zero -zero NaN", (use) => build(use, operandsAs(use, []), indexedSort(use))),
  to_fp: toFloat,
  to_fp_unsigned: conversion("BitVec", indexedSort),
  ...each("fp.to_ubv fp.to_sbv", toBitVector),
};
