import type { Token } from "antlr4ng";
import { SmtLibParser } from "./generated/SmtLibParser.js";
import { errorAt } from "./source-errors.js";

/** The most parentheses that may be open at once. */
export const MAXIMUM_NESTING = 100_000;

/**
 * For the index of each opening parenthesis, that of its partner. Throws if a parenthesis or a
 * quote is left open, or the nesting is too deep.
 */
export function matchParentheses(tokens: readonly Token[]): Int32Array {
  const partners = new Int32Array(tokens.length);
  const open: number[] = [];

  tokens.forEach((token, index) => {
    switch (token.type) {
      case SmtLibParser.OPEN:
        if (open.push(index) <= MAXIMUM_NESTING) return;
        throw errorAt(token, "limit", `parentheses are nested more than ${MAXIMUM_NESTING} deep`);
      case SmtLibParser.CLOSE:
        if (open.length > 0) partners[open.pop() as number] = index;
        return;
      case SmtLibParser.UNCLOSED_STRING:
        throw errorAt(
          token,
          "unclosed",
          "unclosed string: the input ends before its closing quote",
        );
      case SmtLibParser.UNCLOSED_QUOTED_SYMBOL:
        throw errorAt(token, "unclosed", "unclosed quoted symbol: the input ends before its |");
    }
  });

  if (open.length === 0) return partners;
  const cause = `unclosed parenthesis: the input ends with ${open.length} still open`;
  throw errorAt(tokens[open[0]], "unclosed", cause);
}
