import { type ParserRuleContext, type Token } from "antlr4ng";
import { SmtLibLexer } from "./generated/SmtLibLexer.js";
import { TextStream } from "./text-stream.js";

export const lexer = new SmtLibLexer(new TextStream(""));

/** The text of the first token of a node. */
export function firstWord(node: ParserRuleContext): string {
  return node.start?.text ?? "";
}

/** The name that a symbol stands for: `|x|` and `x` are one symbol. */
export function nameOf(symbol: ParserRuleContext): string {
  const word = firstWord(symbol);
  return symbol.start?.type === SmtLibLexer.QUOTED_SYMBOL ? word.slice(1, -1) : word;
}

/** The text of a node, exactly as it was written. */
export function sourceOf({ start, stop }: ParserRuleContext): string {
  return start?.inputStream?.getTextFromRange(start.start, (stop as Token).stop) ?? "";
}

/** The same tokens with no comments, and one blank wherever no parenthesis makes it needless. */
export function normalizeSpacing(text: string): string {
  lexer.inputStream = new TextStream(text);
  let result = "";
  let previous = SmtLibLexer.OPEN;

  for (const token of lexer.getAllTokens()) {
    const isTight = previous === SmtLibLexer.OPEN || token.type === SmtLibLexer.CLOSE;
    result += isTight ? token.text : ` ${token.text}`;
    previous = token.type;
  }
  return result;
}
