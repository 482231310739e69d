/**
 * Runs the generated parser on one command.
 *
 * That parser recurses, and the call stack holds only a few thousand levels. So a term that lies
 * deeper than `STACK_DEPTH` is skipped, and parsed into its place once the stack has unwound.
 */
import { BufferedTokenStream, PredictionMode } from "antlr4ng";
import {
  type AttributeValueContext,
  type CommandContext,
  SmtLibParser,
  type SortContext,
  TermContext,
} from "./generated/SmtLibParser.js";
import { Lexer } from "./lexer.js";
import { matchParentheses } from "./parentheses.js";
import { errorAt } from "./source-errors.js";
import { StopAtFirstError } from "./syntax-errors.js";

const STACK_DEPTH = 200;

/** Sorts and attribute values are walked by recursion, here and after elaboration. */
const MAXIMUM_SORT_NESTING = 200;

class CommandParser extends SmtLibParser {
  private text = "";
  private termDepth = 0;
  private sortDepth = 0;
  private postponed: { term: TermContext; tokenIndex: number }[] = [];
  private partners: ReadonlyMap<number, number> | undefined;

  constructor(private readonly tokens: BufferedTokenStream) {
    super(tokens);
    this.buildParseTrees = false;
    this.errorHandler = new StopAtFirstError();
    this.interpreter.predictionMode = PredictionMode.SLL;
  }

  parse(text: string): CommandContext {
    this.load(text);

    try {
      const command = this.commandInput()._body as CommandContext;
      for (const { term, tokenIndex } of this.postponed) {
        this.tokens.seek(tokenIndex);
        Object.assign(term, this.term());
      }
      return command;
    } catch (error) {
      // Whatever the parser stumbled on, something left open is the likelier cause.
      if (text.startsWith("(")) this.matchedParentheses();
      throw error;
    } finally {
      this.load("");
    }
  }

  override term(): TermContext {
    if (this.termDepth >= STACK_DEPTH && this.tokens.LA(1) === SmtLibParser.OPEN) {
      return this.postponeTerm();
    }

    this.termDepth++;
    const term = super.term();
    this.termDepth--;
    return term;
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

  private postponeTerm(): TermContext {
    const term = new TermContext(null, this.state);
    const tokenIndex = this.tokens.index;
    const closingIndex = this.matchedParentheses().get(tokenIndex) as number;

    this.postponed.push({ term, tokenIndex });
    this.tokens.fill();
    this.tokens.seek(closingIndex + 1);
    return term;
  }

  private matchedParentheses(): ReadonlyMap<number, number> {
    return (this.partners ??= matchParentheses(this.text));
  }

  private load(text: string): void {
    this.tokens.setTokenSource(new Lexer(text));
    this.reset(false);

    this.text = text;
    this.termDepth = 0;
    this.sortDepth = 0;
    this.postponed = [];
    this.partners = undefined;
  }
}

const parser = new CommandParser(new BufferedTokenStream(new Lexer("")));

/** Errors carry their place in the text; `withPosition` turns it into a line and a column. */
export function parseCommand(text: string): CommandContext {
  return parser.parse(text);
}
