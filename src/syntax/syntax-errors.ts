/** Stops the parser at its first mistake, and says what it wanted in the user's terms. */
import { DefaultErrorStrategy, type Parser, type RecognitionException, Token } from "antlr4ng";
import type { InputError } from "../logic/diagnostics.js";
import { SmtLibParser } from "./generated/SmtLibParser.js";
import { errorAt, excerpt } from "./source-errors.js";
import { describeUnknown } from "./suggestions.js";

const WANTED_BY_RULE: Readonly<Record<string, string>> = {
  command: "a command name",
  compoundTerm: "a function or a binder",
  datatypeConstructor: "a constructor",
  index: "an index",
  keyword: "a keyword",
  sort: "a sort",
  term: "a term",
  termAttribute: "an attribute",
};

const WANTED_BY_TOKEN: readonly (readonly [number, string])[] = [
  [SmtLibParser.OPEN, "'('"],
  [SmtLibParser.CLOSE, "')'"],
  [SmtLibParser.SYMBOL, "a symbol"],
  [SmtLibParser.NUMERAL, "a numeral"],
  [SmtLibParser.STRING, "a string"],
  [SmtLibParser.KEYWORD, "a keyword"],
];

export class StopAtFirstError extends DefaultErrorStrategy {
  /** The default looks ahead before every loop, to recover. A mistake shows soon enough without. */
  override sync(): void {}

  override recoverInline(parser: Parser): never {
    throw syntaxError(parser, parser.getCurrentToken());
  }

  override reportError(parser: Parser, error: RecognitionException): never {
    throw syntaxError(parser, error.offendingToken ?? parser.getCurrentToken());
  }
}

function syntaxError(parser: Parser, found: Token): InputError {
  return errorAt(found, "syntax", describeMistake(parser, found));
}

function describeMistake(parser: Parser, found: Token): string {
  const text = found.text ?? "";
  const shown = found.type === Token.EOF ? "the end of the input" : `'${excerpt(text)}'`;

  if (found.tokenIndex === 0) return `expected '(' to start a command, found ${shown}`;
  if (found.type === SmtLibParser.MALFORMED_NUMBER) return `malformed number ${shown}`;
  if (found.type === SmtLibParser.STRAY_CHARACTER) return `unexpected ${describeCharacter(text)}`;

  const isCommandName = found.tokenIndex === 1 && parser.tokenStream.get(0).start === 0;
  if (isCommandName && found.type === SmtLibParser.SYMBOL) {
    return describeUnknown("command", text, expectedWords(parser));
  }
  return `expected ${describeExpected(parser)}, found ${shown}`;
}

function describeCharacter(character: string): string {
  if (/[!-~]/.test(character)) return `character '${character}'`;
  return `character U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
}

function describeExpected(parser: Parser): string {
  const { ruleIndex } = parser.atn.states[parser.state]!;
  const isAtStartOfRule = parser.context?.start === parser.getCurrentToken();
  const phrase = WANTED_BY_RULE[parser.ruleNames[ruleIndex]];
  if (isAtStartOfRule && phrase !== undefined) return phrase;

  const expected = parser.getExpectedTokens();
  const phrases = WANTED_BY_TOKEN.filter(([type]) => expected.contains(type));
  const wanted = phrases.map(([, words]) => words);
  return (wanted.length > 0 ? wanted : expectedWords(parser)).join(" or ") || "nothing more";
}

function expectedWords(parser: Parser): string[] {
  const types = parser.getExpectedTokens().toArray();
  return types.flatMap((type) => parser.vocabulary.getLiteralName(type)?.slice(1, -1) ?? []);
}
