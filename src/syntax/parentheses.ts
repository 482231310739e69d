import { Token } from "antlr4ng";
import { SmtLibParser } from "./generated/SmtLibParser.js";
import { Lexer } from "./lexer.js";
import { errorAt } from "./source-errors.js";

/** The most parentheses that may be open at once. */
const MAXIMUM_NESTING = 100_000;

/**
 * At the offset of each opening parenthesis, that of its partner. Throws if a parenthesis or a
 * quote is left open, or the nesting is too deep.
 */
export function matchParentheses(text: string): Uint32Array {
  const partners = new Uint32Array(text.length);
  const open: Token[] = [];
  const lexer = new Lexer(text);

  for (let token = lexer.nextToken(); token.type !== Token.EOF; token = lexer.nextToken()) {
    switch (token.type) {
      case SmtLibParser.OPEN:
        if (open.push(token) <= MAXIMUM_NESTING) break;
        throw errorAt(token, "limit", `parentheses are nested more than ${MAXIMUM_NESTING} deep`);
      case SmtLibParser.CLOSE:
        if (open.length > 0) partners[(open.pop() as Token).start] = token.start;
        break;
      case SmtLibParser.UNCLOSED_STRING:
        throw errorAt(
          token,
          "unclosed",
          "unclosed string: the input ends before its closing quote",
        );
      case SmtLibParser.UNCLOSED_QUOTED_SYMBOL:
        throw errorAt(token, "unclosed", "unclosed quoted symbol: the input ends before its |");
    }
  }

  if (open.length === 0) return partners;
  const cause = `unclosed parenthesis: the input ends with ${open.length} still open`;
  throw errorAt(open[0], "unclosed", cause);
}
