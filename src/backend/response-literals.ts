/** The literals in a backend's responses, in canonical form. */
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

  if (/^\d+(\.\d+)?$/.test(expression)) {
    const [whole, fraction = ""] = expression.split(".");
    return rational(BigInt(whole + fraction), 10n ** BigInt(fraction.length));
  }
  if (/^#(b[01]+|x[\da-fA-F]+)$/.test(expression)) {
    const width = (expression.length - 2) * (expression[1] === "x" ? 4 : 1);
    return bitVector(BigInt(`0${expression.slice(1)}`), width);
  }

  const characters = expression.startsWith('"') ? readStringLiteral(expression) : undefined;
  return characters === undefined ? undefined : string(characters);
}

/** Negative numbers and fractions, which SMT-LIB writes with operators. */
export function foldNumber(operator: string, operands: readonly Term[]): Term | undefined {
  if (operator !== "-" && operator !== "/") return undefined;
  const [first, second] = operands.map(numberOf);
  if (first === undefined) return undefined;

  if (operator === "-" && operands.length === 1) {
    const { numerator, denominator } = first;
    return operands[0].sort === INT ? integer(-numerator) : rational(-numerator, denominator);
  }
  if (operator === "/" && operands.length === 2 && second?.numerator) {
    return rational(first.numerator * second.denominator, first.denominator * second.numerator);
  }
  return undefined;
}

function numberOf(term: Term): Rational | undefined {
  const numerator = integerOf(term);
  if (numerator !== undefined) return { numerator, denominator: 1n };
  return term.kind === "literal" && typeof term.value === "object" ? term.value : undefined;
}
