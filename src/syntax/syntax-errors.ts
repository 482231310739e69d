/** Stops the parser at its first mistake, and says what it wanted in the user's terms. */
import { DefaultErrorStrategy, type Parser, type RecognitionException, Token } from "antlr4ng";
import { codePointName, type InputError } from "../logic/diagnostics.js";
import { SmtLibParser } from "./generated/SmtLibParser.js";
import type { SourceToken } from "./lexer.js";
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
  const shown = describeToken(found as SourceToken);

  if (found.tokenIndex === 0) return `expected '(' to start a command, found ${shown}`;
  if (found.type === SmtLibParser.MALFORMED_NUMBER) return `malformed number ${shown}`;
  if (found.type === SmtLibParser.STRAY_CHARACTER)
    return describeStrayCharacter(found as SourceToken);

  const isCommandName = found.tokenIndex === 1 && parser.tokenStream.get(0).start === 0;
  if (isCommandName && found.type === SmtLibParser.SYMBOL) {
    return describeUnknown("command", text, expectedWords(parser));
  }
  return `expected ${describeExpected(parser)}, found ${shown}`;
}

function describeToken(token: SourceToken): string {
  if (token.type === Token.EOF) return "the end of the input";

  const isUnseen = token.type === SmtLibParser.STRAY_CHARACTER && !/[!-~]/.test(token.text);
  return isUnseen ? codePointName(characterOf(token)) : `'${excerpt(token.text)}'`;
}

/** The lexer takes the two halves of a surrogate pair one by one. */
function characterOf({ source, start }: SourceToken): string {
  return String.fromCodePoint(source.codePointAt(start)!);
}

/** What editors and word processors put in, and what to write instead. */
const ADVICE: readonly (readonly [pattern: string, advice: string])[] = [
  ["\\p{L}", "a name with this letter must stand between bars, as in |name|"],
  ["\\p{Zs}", "write a plain space"],
  ["[\\u201c-\\u201f]", "write a plain double quote"],
  ["[\\u2010-\\u2015\\u2212]", "write a plain hyphen"],
];

function describeStrayCharacter(token: SourceToken): string {
  const character = characterOf(token);
  const [, advice] = ADVICE.find(([pattern]) => new RegExp(pattern, "u").test(character)) ?? [];
  return `unexpected character ${describeToken(token)}${advice ? `; ${advice}` : ""}`;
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
