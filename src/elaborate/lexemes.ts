/** The values of literals, numerals, lists of names and attribute values. */
import type { ParserRuleContext, Token } from "antlr4ng";
import { readBits } from "../logic/numerals.js";
import type { SExpression } from "../logic/s-expression.js";
import type { Term } from "../logic/terms.js";
import { bitVector, integer, rational } from "../logic/values.js";
import { type AttributeValueContext, SmtLibParser } from "../syntax/generated/SmtLibParser.js";
import { at, errorAt, excerpt } from "../syntax/source-errors.js";
import { showName } from "../syntax/suggestions.js";
import { firstWord, nameOf } from "../syntax/tokens.js";
import type { Environment } from "./environment.js";
import { decimalOf, numeralOf } from "./numbers.js";
import { sortOfWidth } from "./theories/bit-vectors.js";
import { stringLiteral } from "./theories/strings.js";

/** The logics that have reals and no integers. */
const PURE_REAL_LOGIC = /(?:[LN]RAT?|RDL)$/;

const LARGEST_COUNT = 2 ** 32 - 1;

export function elaborateLiteral(token: Token, environment: Environment): Term {
  const text = token.text ?? "";

  return at(token, () => {
    switch (token.type) {
      case SmtLibParser.HEXADECIMAL:
      case SmtLibParser.BINARY:
        return bitVectorLiteral(text);
      case SmtLibParser.STRING:
        return stringLiteral(text);
      default:
        return numberLiteral(text, environment);
    }
  });
}

function bitVectorLiteral(text: string): Term {
  const { value, width } = readBits(text);
  return bitVector(value, sortOfWidth(width).indices[0]);
}

/** A numeral or a decimal, perhaps with a minus sign. */
export function numberLiteral(text: string, { logic }: Environment): Term {
  if (text.includes(".")) return decimalOf(text);

  const value = numeralOf(text);
  return PURE_REAL_LOGIC.test(logic ?? "") ? rational(value, 1n) : integer(value);
}

/** A numeral that counts something: levels, operands or bits. */
export function smallNumeral(token: Token): number {
  const value = Number(token.text);
  if (value <= LARGEST_COUNT) return value;

  const cause = `the numeral ${excerpt(token.text ?? "")} is too large here`;
  throw errorAt(token, "limit", `${cause}: the most is ${LARGEST_COUNT}`);
}

/** The names of symbols that are bound together. */
export function distinctNames(symbols: readonly ParserRuleContext[]): string[] {
  const names = new Set<string>();

  for (const symbol of symbols) {
    const name = nameOf(symbol);
    if (names.has(name))
      throw errorAt(symbol, "duplicate-name", `${showName(name)} is bound twice`);
    names.add(name);
  }
  return [...names];
}

export function attributeValueOf(node: AttributeValueContext): SExpression {
  if (node.start?.type !== SmtLibParser.OPEN) return firstWord(node);
  return node._items.map((item) => (item._value ? attributeValueOf(item._value) : firstWord(item)));
}
