import type { Position } from "../logic/diagnostics.js";
import { LineEnds } from "./line-ends.js";

/** The text of one command, or of one stray token between commands, and where it starts. */
export interface CommandSource {
  readonly text: string;
  readonly start: Position;
  /** The next command has arrived too, so its sender is not waiting for this one's response. */
  readonly hasSuccessor?: boolean;
}

/** In characters. A longer command is handed on as far as it has come, to be refused. */
export const LONGEST_COMMAND = 100_000_000;

/** Text outside parentheses is refused by its first word. */
const LONGEST_STRAY_TEXT = 1000;

type State = "code" | "comment" | "string" | "quoted-symbol";

const BLANK = /\s/;

/** Inside a command, a stretch that changes nothing but the column. */
const PLAIN_STRETCH = /[^()";|\n]*/y;

/**
 * Finds where each command ends, so that it can be answered before more input arrives. It knows
 * parentheses, comments and quotes, and leaves all else to the grammar.
 */
export class CommandReader {
  private readonly lineEnds = new LineEnds();
  private state: State = "code";
  private depth = 0;
  private line = 1;
  private column = 1;

  /** The command under way: where it starts, and its text from earlier chunks. */
  private start: Position | undefined;
  private earlierText = "";
  /** That command was too long and is already handed on, so the rest of it is dropped. */
  private isDropping = false;

  /** The commands that this piece of the input completes. */
  feed(piece: string): CommandSource[] {
    const chunk = this.lineEnds.normalize(piece);
    const sources: CommandSource[] = [];
    let from = 0;

    for (let index = 0; index < chunk.length; index++) {
      if (this.depth > 0) index = this.skipPlainStretch(chunk, index);
      if (index === chunk.length) break;
      const character = chunk[index];

      if (this.endsStrayText(character)) this.endCommand(chunk.slice(from, index), sources);
      if (this.startsCommand(character)) {
        this.start = { line: this.line, column: this.column };
        from = index;
      }

      const closes = this.state === "code" && character === ")" && this.depth === 1;
      this.advance(character);
      if (closes) this.endCommand(chunk.slice(from, index + 1), sources);
    }

    if (this.start !== undefined) this.keep(chunk.slice(from), sources);
    return sources;
  }

  /** What is left when the input ends: an unfinished command, if any. */
  finish(): CommandSource | undefined {
    return this.start && !this.isDropping ? this.take("") : undefined;
  }

  /** Gives the index after the stretch. */
  private skipPlainStretch(chunk: string, index: number): number {
    PLAIN_STRETCH.lastIndex = index;
    PLAIN_STRETCH.test(chunk);
    const end = PLAIN_STRETCH.lastIndex;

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
    return "(;\n".includes(character);
  }

  private keep(text: string, sources: CommandSource[]): void {
    if (this.isDropping) return;

    this.earlierText += text;
    const longest = this.depth > 0 ? LONGEST_COMMAND : LONGEST_STRAY_TEXT;
    this.isDropping = this.earlierText.length > longest;
    if (this.isDropping) sources.push(this.take(""));
  }

  private endCommand(lastText: string, sources: CommandSource[]): void {
    if (!this.isDropping) sources.push(this.take(lastText));
    this.start = undefined;
    this.isDropping = false;
  }

  private take(lastText: string): CommandSource {
    const source = { text: this.earlierText + lastText, start: this.start as Position };
    this.earlierText = "";
    return source;
  }

  private advance(character: string): void {
    const endsLine = character === "\n";
    if (endsLine) this.line++;
    this.column = endsLine ? 1 : this.column + 1;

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
