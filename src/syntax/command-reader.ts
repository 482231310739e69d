import type { Position } from "../logic/diagnostics.js";

/** The text of one command, or of one stray token between commands, and where it starts. */
export interface CommandSource {
  readonly text: string;
  readonly start: Position;
  /** The next command has arrived too, so its sender is not waiting for this one's response. */
  readonly hasSuccessor?: boolean;
}

type State = "code" | "comment" | "string" | "quoted-symbol";

const BLANK = /\s/;

/** Inside a command, a stretch that changes nothing but the column. */
const PLAIN_STRETCH = /[^()";|\r\n]*/y;

/**
 * Finds where each command ends, so that it can be answered before more input arrives. It knows
 * parentheses, comments and quotes, and leaves all else to the grammar.
 */
export class CommandReader {
  private state: State = "code";
  private depth = 0;
  private line = 1;
  private column = 1;
  private previous = "";

  /** The command under way: where it starts, and its text from earlier chunks. */
  private start: Position | undefined;
  private earlierText = "";

  /** The commands that this chunk completes. */
  *feed(chunk: string): Generator<CommandSource> {
    let from = 0;

    for (let index = 0; index < chunk.length; index++) {
      if (this.depth > 0) index = this.skipPlainStretch(chunk, index);
      if (index === chunk.length) break;
      const character = chunk[index];

      if (this.endsStrayText(character)) yield this.take(chunk.slice(from, index));
      if (this.startsCommand(character)) {
        this.start = { line: this.line, column: this.column };
        from = index;
      }

      const closes = this.state === "code" && character === ")" && this.depth === 1;
      this.advance(character);
      if (closes) yield this.take(chunk.slice(from, index + 1));
    }

    if (this.start !== undefined) this.earlierText += chunk.slice(from);
  }

  /** What is left when the input ends: an unfinished command, if any. */
  finish(): CommandSource | undefined {
    return this.start && this.take("");
  }

  /** Gives the index after the stretch. */
  private skipPlainStretch(chunk: string, index: number): number {
    PLAIN_STRETCH.lastIndex = index;
    PLAIN_STRETCH.test(chunk);
    const end = PLAIN_STRETCH.lastIndex;

    if (end > index) this.previous = chunk[end - 1];
    this.column += end - index;
    return end;
  }

  private startsCommand(character: string): boolean {
    if (this.start !== undefined || this.state !== "code") return false;
    return character !== ";" && !BLANK.test(character);
  }

  /** Text outside parentheses is one error, up to the next command or the end of its line. */
  private endsStrayText(character: string): boolean {
    if (this.start === undefined || this.depth > 0 || this.state !== "code") return false;
    return "(;\r\n".includes(character);
  }

  private take(lastText: string): CommandSource {
    const source = { text: this.earlierText + lastText, start: this.start as Position };
    this.start = undefined;
    this.earlierText = "";
    return source;
  }

  private advance(character: string): void {
    const endsLine = character === "\n" || character === "\r";
    if (endsLine && !(character === "\n" && this.previous === "\r")) this.line++;
    this.column = endsLine ? 1 : this.column + 1;
    this.previous = character;

    switch (this.state) {
      case "comment":
        if (endsLine) this.state = "code";
        return;
      case "string":
        if (character === '"') this.state = "code";
        return;
      case "quoted-symbol":
        if (character === "|") this.state = "code";
        return;
      case "code":
        return this.advanceInCode(character);
    }
  }

  /** A quote outside a command opens nothing, or it would swallow the commands after it. */
  private advanceInCode(character: string): void {
    if (character === "(") this.depth++;
    else if (character === ";") this.state = "comment";
    else if (this.depth === 0) return;
    else if (character === ")") this.depth--;
    else if (character === '"') this.state = "string";
    else if (character === "|") this.state = "quoted-symbol";
  }
}
