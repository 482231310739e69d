import { CharStream } from "antlr4ng";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SmtLibLexer } from "../../src/syntax/generated/SmtLibLexer.js";
import { tokensOf } from "../../src/syntax/lexer.js";
import { normalizeSpacing } from "../../src/syntax/tokens.js";

const PIECES = [
  ...'()"|;:#. \n\r\t\0_!-\\{019abxé語\u00a0',
  ...["#x", "#b", "as", "let", "assert", "define-fun", "-rec", ":pattern", "check-sat", "s"],
];

test("the table gives the tokens of the lexer that ANTLR generates", () => {
  const summary = (tokens) => [...tokens].map(({ type, text }) => [type, text]);
  const texts = fc.array(fc.constantFrom(...PIECES), { maxLength: 12 }).map((all) => all.join(""));

  const agrees = fc.property(texts, (text) => {
    const expected = new SmtLibLexer(CharStream.fromString(text)).getAllTokens();
    expect(summary(tokensOf(text))).toEqual(summary(expected));
  });
  fc.assert(agrees, { seed: 1, numRuns: 3000 });
});

test("spacing is tidied outside quotes only", () => {
  expect(normalizeSpacing('( f ; why\n  |a  😀|( g "x ; )" ) )')).toBe('(f |a  😀| (g "x ; )"))');
});
