/** Fixed-size bit-vectors, with the further operators of z3 and cvc5. */
import { InputError } from "../../logic/diagnostics.js";
import { bitVectorSort, BOOL, INT, type Sort } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { bitVector } from "../../logic/values.js";
import { numeralOf } from "../numbers.js";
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
import { alias, build, generic, leftAssociative } from "../signatures.js";

export const MAXIMUM_WIDTH = 1 << 24;

export function sortOfWidth(width: number): Sort {
  if (width < 1) throw new InputError("sort-mismatch", "a bit-vector has at least one bit");
  if (width <= MAXIMUM_WIDTH) return bitVectorSort(width);
  throw new InputError("limit", `a bit-vector has at most ${MAXIMUM_WIDTH} bits`);
}

export function widthOfOperand(use: Use, position: number): number {
  return sortInFamily(use, position, "BitVec").indices[0];
}

function concatenation(use: Use): Term {
  requireArity(use, 2, Infinity);
  const width = use.operands.reduce((total, _, next) => total + widthOfOperand(use, next), 0);
  return build(use, use.operands, sortOfWidth(width));
}

function extraction(use: Use): Term {
  requireArity(use, 1);
  const [high, low] = numeralIndices(use, 2);
  const width = widthOfOperand(use, 0);
  if (low <= high && high < width) return build(use, use.operands, sortOfWidth(high - low + 1));

  const cause = `cannot extract bits ${high} down to ${low} from a bit-vector of ${width} bits`;
  throw new InputError("sort-mismatch", cause);
}

/** One index and one operand, which give the width of the result. */
function resizing(resultWidth: (width: number, index: number) => number): Rule {
  return (use) => {
    requireArity(use, 1);
    const [index] = numeralIndices(use, 1);
    return build(use, use.operands, sortOfWidth(resultWidth(widthOfOperand(use, 0), index)));
  };
}

function fromInteger(use: Use): Term {
  return build(use, operandsAs(use, [INT]), sortOfWidth(numeralIndices(use, 1, 1)[0]));
}

/** `(_ bv5 8)`, whose name holds the value. */
export function bitVectorNumeral(use: Use): Term {
  requireArity(use, 0);
  const [width] = sortOfWidth(numeralIndices(use, 1, 1)[0]).indices;
  return bitVector(numeralOf(use.name.slice("bv".length)), width);
}

const unary = generic("BitVec", (word) => [[word], word]);
const binary = generic("BitVec", (word) => [[word, word], word]);
const relation = generic("BitVec", (word) => [[word, word], BOOL]);
const reduction = generic("BitVec", (word) => [[word], bitVectorSort(1)]);
const toInteger = generic("BitVec", (word) => [[word], INT]);
const extension = resizing((width, added) => width + added);
const rotation = resizing((width) => width);

export const BIT_VECTOR_RULES: Rules = {
  concat: concatenation,
  ...each("bvnot bvneg", unary),
  ...each("bvand bvor bvxor bvadd bvsub bvmul", leftAssociative("BitVec")),
  ...each("bvnand bvnor bvxnor bvudiv bvurem bvsdiv bvsrem bvsmod bvshl bvlshr bvashr", binary),
  ...each("ext_rotate_left ext_rotate_right", binary),
  ...each("bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge", relation),
  ...each("bvumul_noovfl bvsmul_noovfl bvsmul_noudfl", relation),
  ...each("bvredor bvredand", reduction),
  ...each("bv2nat bv2int ubv_to_int", alias("bv2nat", toInteger)),
  bvcomp: generic("BitVec", (word) => [[word, word], bitVectorSort(1)]),
};

export const INDEXED_BIT_VECTOR_RULES: Rules = {
  extract: extraction,
  repeat: resizing((width, times) => width * times),
  ...each("zero_extend sign_extend", extension),
  ...each("rotate_left rotate_right", rotation),
  ...each("int2bv int_to_bv nat2bv", alias("int2bv", fromInteger)),
};
