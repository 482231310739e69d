/**
 * Runs the generated parser on one command.
 *
 * That parser recurses, and the call stack holds only a few thousand levels. Its tree also takes a
 * hundred times the memory of the text. So one run goes only so deep and so far, and skips the
 * compound terms beyond. Each is parsed when `compoundOf` asks for it, and is garbage once elaborated.
 */
import { type ParserRuleContext, PredictionMode, Token } from "antlr4ng";
import { InputError } from "../logic/diagnostics.js";
import { LONGEST_COMMAND } from "./command-reader.js";
import { countSteps } from "./effort.js";
import {
  type AttributeValueContext,
  type CommandContext,
  type CompoundTermContext,
  type LambdaTermContext,
  SmtLibParser,
  type SortContext,
  TermContext,
} from "./generated/SmtLibParser.js";
import type { SourceToken } from "./lexer.js";
import { matchParentheses } from "./parentheses.js";
import { errorAt } from "./source-errors.js";
import { StopAtFirstError } from "./syntax-errors.js";
import { TokenBuffer } from "./token-buffer.js";

const DEPTH_OF_RUN = 200;
const TOKENS_OF_RUN = 20_000;

/** A command's text stays in memory, and this much of it weighs as much as a node. */
const CHARACTERS_OF_STEP = 128;

/** Sorts and attribute values are walked by recursion, here and after elaboration. */
const MAXIMUM_SORT_NESTING = 200;

class SkippedTerm extends TermContext {
  constructor(
    opening: SourceToken,
    closing: SourceToken,
    readonly partners: Uint32Array,
  ) {
    super(null, -1);
    this.start = opening;
    this.stop = closing;
  }
}

class CommandParser extends SmtLibParser {
  private text = "";
  private termDepth = 0;
  private sortDepth = 0;
  private partners: Uint32Array | undefined;

  constructor(private readonly tokens: TokenBuffer) {
    super(tokens);
    this.buildParseTrees = false;
    this.errorHandler = new StopAtFirstError();
  }

  parse(text: string): CommandContext {
    this.load(text, 0);

    try {
      return this.commandInput()._body as CommandContext;
    } catch (error) {
      // Whatever the parser stumbled on, something left open is the likelier cause.
      const isMemoryFull = error instanceof InputError && error.code === "memout";
      if (text.startsWith("(") && !isMemoryFull) this.matchedParentheses();
      throw error;
    }
  }

  parseSkipped({ start: opening, partners }: SkippedTerm): TermContext {
    const { source, start } = opening as SourceToken;
    this.load(source, start, partners);
    return this.term();
  }

  // ANTLR's own steps also serve listeners, trees of children and recovery, which we do without.

  override enterRule(context: ParserRuleContext, state: number): void {
    this.state = state;
    this.context = context;
    context.start = this.tokens.current;
  }

  override enterOuterAlt(context: ParserRuleContext): void {
    this.context = context;
  }

  override exitRule(): void {
    const context = this.context!;
    context.stop = this.matchedEOF ? this.tokens.current : this.tokens.previous;
    this.state = context.invokingState;
    this.context = context.parent;
  }

  override match(type: number): Token {
    if (this.tokens.current.type !== type) return this.errorHandler.recoverInline(this);
    if (type === Token.EOF) this.matchedEOF = true;
    return this.consume();
  }

  override consume(): Token {
    const token = this.tokens.current;
    if (token.type !== Token.EOF) this.tokens.consume();
    return token;
  }

  override term(): TermContext {
    const isBeyondRun = this.termDepth >= DEPTH_OF_RUN || this.tokens.index >= TOKENS_OF_RUN;
    if (isBeyondRun && this.tokens.LA(1) === SmtLibParser.OPEN) return this.skipTerm();

    this.termDepth++;
    const term = super.term();
    this.termDepth--;
    return term;
  }

  /** The one rule that needs the interpreter, which the build makes at its first use. */
  override lambdaTerm(): LambdaTermContext {
    this.interpreter.predictionMode = PredictionMode.SLL;
    return super.lambdaTerm();
  }

  override sort(): SortContext {
    this.enterSortLevel("a sort");
    const sort = super.sort();
    this.sortDepth--;
    return sort;
  }

  override attributeValue(): AttributeValueContext {
    this.enterSortLevel("an attribute value");
    const value = super.attributeValue();
    this.sortDepth--;
    return value;
  }

  private enterSortLevel(what: string): void {
    if (this.sortDepth++ <= MAXIMUM_SORT_NESTING) return;

    const cause = `${what} is nested more than ${MAXIMUM_SORT_NESTING} deep`;
    throw errorAt(this.getCurrentToken(), "limit", cause);
  }

  private skipTerm(): TermContext {
    const partners = this.matchedParentheses();
    const opening = this.getCurrentToken() as SourceToken;

    this.tokens.skipTo(partners[opening.start]);
    return new SkippedTerm(opening, this.consume() as SourceToken, partners);
  }

  private matchedParentheses(): Uint32Array {
    return (this.partners ??= matchParentheses(this.text));
  }

  private load(text: string, offset: number, partners?: Uint32Array): void {
    this.tokens.load(text, offset);
    this.reset(false);

    this.text = text;
    this.termDepth = 0;
    this.sortDepth = 0;
    this.partners = partners;
  }
}

const parser = new CommandParser(new TokenBuffer());

/** Errors carry their place in the text; `withPosition` turns it into a line and a column. */
export function parseCommand(text: string): CommandContext {
  if (text.length > LONGEST_COMMAND) {
    throw new InputError("limit", `a command has at most ${LONGEST_COMMAND} characters`);
  }

  countSteps(Math.floor(text.length / CHARACTERS_OF_STEP));
  return parser.parse(text);
}

/** What is inside a term's parentheses, if it has any. This may still find a syntax error. */
export function compoundOf(term: TermContext): CompoundTermContext | undefined {
  return (term instanceof SkippedTerm ? parser.parseSkipped(term) : term)._compound;
}
