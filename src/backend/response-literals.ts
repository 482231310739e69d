/** The literals in a backend's responses, in canonical form. */
import { negatedLiteral, rationalOf, readBits, readReal } from "../logic/numerals.js";
import { readStringLiteral, type SExpression } from "../logic/s-expression.js";
import { INT, REAL, type Sort } from "../logic/sorts.js";
import type { Rational, Term } from "../logic/terms.js";
import { bitVector, boolean, integer, integerOf, rational, string } from "../logic/values.js";

export function readLiteral(expression: SExpression, expected?: Sort): Term | undefined {
  if (typeof expression !== "string") {
    const [head, name, width] = expression;
    const isBitVector = head === "_" && typeof name === "string" && /^bv\d+$/.test(name);
    return isBitVector ? bitVector(BigInt(name.slice(2)), Number(width)) : undefined;
  }

  if (expression === "true" || expression === "false") return boolean(expression === "true");
  if (/^\d+$/.test(expression) && expected !== REAL) return integer(BigInt(expression));

  // z3 gives a power of integers as a real.
  if (/^\d+\.0$/.test(expression) && expected === INT)
    return integer(BigInt(expression.slice(0, -2)));

  if (/^\d+(\.\d+)?$/.test(expression)) return readReal(expression);
  if (/^#(b[01]+|x[\da-fA-F]+)$/.test(expression)) {
    const { value, width } = readBits(expression);
    return bitVector(value, width);
  }

  const characters = expression.startsWith('"') ? readStringLiteral(expression) : undefined;
  return characters === undefined ? undefined : string(characters);
}

/** Negative numbers and fractions, which SMT-LIB writes with operators. */
export function foldNumber(operator: string, operands: readonly Term[]): Term | undefined {
  if (operator === "-" && operands.length === 1) return negatedLiteral(operands[0]);
  if (operator !== "/" || operands.length !== 2) return undefined;

  const [top, bottom] = operands.map(numberOf);
  if (top === undefined || bottom === undefined || bottom.numerator === 0n) return undefined;
  return rational(top.numerator * bottom.denominator, top.denominator * bottom.numerator);
}

function numberOf(term: Term): Rational | undefined {
  const numerator = integerOf(term);
  return numerator === undefined ? rationalOf(term) : { numerator, denominator: 1n };
}
