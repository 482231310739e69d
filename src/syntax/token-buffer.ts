import { BufferedTokenStream, type Token } from "antlr4ng";
import { countSteps } from "./effort.js";
import { Lexer } from "./lexer.js";

/**
 * The tokens of one run of the parser. The current token is always in the buffer, which makes the
 * parser's commonest questions cheap.
 */
export class TokenBuffer extends BufferedTokenStream {
  declare tokenSource: Lexer;

  constructor() {
    super(new Lexer(""));
  }

  load(text: string, offset: number): void {
    this.setTokenSource(new Lexer(text, offset));
    this.tokens = [this.tokenSource.nextToken()];
    this.p = 0;
  }

  /** Consumes the current token, and goes on at a later offset in the text. */
  skipTo(offset: number): void {
    this.tokens.length = this.p + 1;
    this.tokenSource.offset = offset;
    this.consume();
  }

  override LT(distance: number): Token | null {
    return distance === 1 ? this.tokens[this.p] : super.LT(distance);
  }

  override consume(): void {
    countSteps(1);
    if (++this.p === this.tokens.length) this.tokens.push(this.tokenSource.nextToken());
  }
}
