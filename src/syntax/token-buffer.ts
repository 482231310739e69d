import { BufferedTokenStream, type Token } from "antlr4ng";
import { countSteps } from "./effort.js";
import { Lexer } from "./lexer.js";

/**
 * The tokens of one run of the parser. The current token is always in the buffer, which makes the
 * parser's commonest questions cheap.
 */
export class TokenBuffer extends BufferedTokenStream {
  declare tokenSource: Lexer;
  current!: Token;
  previous: Token | null = null;

  constructor() {
    super(new Lexer(""));
  }

  load(text: string, offset: number): void {
    this.setTokenSource(new Lexer(text, offset));
    this.current = this.tokenSource.nextToken();
    this.previous = null;
    this.tokens = [this.current];
    this.p = 0;
  }

  /** Consumes the current token, and goes on at a later offset in the text. */
  skipTo(offset: number): void {
    this.tokens.length = this.p + 1;
    this.tokenSource.offset = offset;
    this.consume();
  }

  override LT(distance: number): Token | null {
    return distance === 1 ? this.current : super.LT(distance);
  }

  override LA(distance: number): number {
    return distance === 1 ? this.current.type : super.LA(distance);
  }

  /** Prediction looks ahead, and comes back. */
  override seek(index: number): void {
    super.seek(index);
    this.current = this.tokens[this.p];
    this.previous = this.tokens[this.p - 1] ?? null;
  }

  override consume(): void {
    countSteps(1);
    if (++this.p === this.tokens.length) this.tokens.push(this.tokenSource.nextToken());
    this.previous = this.current;
    this.current = this.tokens[this.p];
  }
}
