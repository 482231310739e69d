import type { ParserRuleContext, Token } from "antlr4ng";
import { SmtLibParser } from "./generated/SmtLibParser.js";
import { type SourceToken, tokensOf } from "./lexer.js";

/** The text of the first token of a node. */
export function firstWord(node: ParserRuleContext): string {
  return node.start?.text ?? "";
}

/** The word after a command's opening parenthesis. */
export function commandNameOf(text: string): string {
  const [, name] = tokensOf(text);
  return name?.text ?? "";
}

/** The name that a symbol stands for: `|x|` and `x` are one symbol. */
export function nameOf(symbol: ParserRuleContext): string {
  const word = firstWord(symbol);
  return symbol.start?.type === SmtLibParser.QUOTED_SYMBOL ? word.slice(1, -1) : word;
}

/** The text of a node, exactly as it was written. */
export function sourceOf({ start, stop }: ParserRuleContext): string {
  const first = start as SourceToken;
  return first.source.slice(first.start, (stop as Token).stop + 1);
}

/** The same tokens with no comments, and one blank wherever no parenthesis makes it needless. */
export function normalizeSpacing(text: string): string {
  let result = "";
  let previous = SmtLibParser.OPEN;

  for (const token of tokensOf(text)) {
    const isTight = previous === SmtLibParser.OPEN || token.type === SmtLibParser.CLOSE;
    result += isTight ? token.text : ` ${token.text}`;
    previous = token.type;
  }
  return result;
}
