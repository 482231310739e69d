/** Feeds the parser from the grammar's lexer, which the build has turned into a table. */
import { CommonTokenFactory, Token, type TokenSource } from "antlr4ng";
import { ACCEPTED_TYPES, COLUMN_STARTS, OFFSET, TRANSITIONS } from "./generated/lexer-table.js";

const DEAD_STATE = 0;
const START_STATE = 1;
const NO_TOKEN = 0;
const SKIPPED = -1;

const BEYOND_ASCII = COLUMN_STARTS.length - 1;

/** A stretch of a command's text. Lines and columns are counted only for an error. */
export class SourceToken implements Token {
  constructor(
    readonly type: number,
    readonly source: string,
    readonly start: number,
    readonly stop: number,
    readonly tokenIndex: number,
  ) {}

  get text(): string {
    return this.source.slice(this.start, this.stop + 1);
  }

  get channel(): number {
    return Token.DEFAULT_CHANNEL;
  }

  get line(): number {
    return 0;
  }

  get column(): number {
    return 0;
  }

  get tokenSource(): null {
    return null;
  }

  get inputStream(): null {
    return null;
  }
}

export class Lexer implements TokenSource {
  readonly line = 0;
  readonly column = 0;
  readonly inputStream = null;
  readonly sourceName = "";
  tokenFactory = CommonTokenFactory.DEFAULT;

  private tokenCount = 0;

  /** `offset` is where the next token is looked for. */
  constructor(
    private readonly text: string,
    public offset = 0,
  ) {}

  nextToken(): SourceToken {
    while (this.offset < this.text.length) {
      const start = this.offset;
      const type = this.takeLongestMatch();
      if (type !== SKIPPED) return this.emit(type, start);
    }
    return this.emit(Token.EOF, this.offset);
  }

  private emit(type: number, start: number): SourceToken {
    return new SourceToken(type, this.text, start, this.offset - 1, this.tokenCount++);
  }

  /** Every character is some token, if only a stray one, so this always advances. */
  private takeLongestMatch(): number {
    const { text } = this;
    let state = START_STATE;
    let type = NO_TOKEN;

    for (let index = this.offset; index < text.length && state !== DEAD_STATE; index++) {
      const column = COLUMN_STARTS[Math.min(text.charCodeAt(index), BEYOND_ASCII)];
      state = TRANSITIONS.charCodeAt(column + state) - OFFSET;

      if (ACCEPTED_TYPES[state] !== NO_TOKEN) {
        type = ACCEPTED_TYPES[state];
        this.offset = index + 1;
      }
    }
    return type;
  }
}

export function* tokensOf(text: string): Generator<SourceToken> {
  const lexer = new Lexer(text);
  for (let token = lexer.nextToken(); token.type !== Token.EOF; token = lexer.nextToken()) {
    yield token;
  }
}
