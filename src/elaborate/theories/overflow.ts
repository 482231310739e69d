/** What SMT-LIB 2.7 adds to bit-vectors, written with the operators that older backends have. */
import { and, not } from "../../logic/builders.js";
import { BOOL, INT, type Sort } from "../../logic/sorts.js";
import { equality, operation, type Term } from "../../logic/terms.js";
import { bitVector, integer, ZERO } from "../../logic/values.js";
import { operandsAs, type Rule, type Rules, sortInFamily, type Use } from "../operator-use.js";
import { sortOfWidth } from "./bit-vectors.js";
import { conditional } from "./core.js";

function words(use: Use, count: number): Term[] {
  return operandsAs(use, Array<Sort>(count).fill(sortInFamily(use, 0, "BitVec")));
}

function widthOf(word: Term): number {
  return word.sort.indices[0];
}

/** The result differs from the one computed in words that are wide enough. */
function overflow(operator: string, extension: "zero_extend" | "sign_extend"): Rule {
  return (use) => {
    const operands = words(use, 2);
    const width = widthOf(operands[0]);
    const added = operator === "bvmul" ? width : 1;
    const wide = sortOfWidth(width + added);
    const extend = (word: Term): Term => operation(extension, [word], wide, [String(added)]);

    const exact = operation(operator, operands.map(extend), wide);
    return not(equality(exact, extend(operation(operator, operands, operands[0].sort))));
  };
}

function isLeast(word: Term): Term {
  return equality(word, bitVector(1n << BigInt(widthOf(word) - 1), widthOf(word)));
}

function divisionOverflow(use: Use): Term {
  const [dividend, divisor] = words(use, 2);
  return and([isLeast(dividend), equality(divisor, bitVector(-1n, widthOf(divisor)))]);
}

function signedValue(use: Use): Term {
  const [word] = words(use, 1);
  const isNegative = operation("bvslt", [word, bitVector(0n, widthOf(word))], BOOL);
  const excess = conditional(isNegative, integer(1n << BigInt(widthOf(word))), ZERO);
  return operation("-", [operation("bv2nat", [word], INT), excess], INT);
}

export const OVERFLOW_RULES: Rules = {
  bvuaddo: overflow("bvadd", "zero_extend"),
  bvsaddo: overflow("bvadd", "sign_extend"),
  bvusubo: overflow("bvsub", "zero_extend"),
  bvssubo: overflow("bvsub", "sign_extend"),
  bvumulo: overflow("bvmul", "zero_extend"),
  bvsmulo: overflow("bvmul", "sign_extend"),
  bvnego: (use) => isLeast(words(use, 1)[0]),
  bvsdivo: divisionOverflow,
  sbv_to_int: signedValue,
};
