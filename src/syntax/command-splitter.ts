import type { CommandSource } from "./command-reader.js";

/** A command, and the blanks, comments and stray text that came before it. */
export interface VerbatimCommand extends CommandSource {
  readonly gap: string;
}

const [OPEN, CLOSE, NEWLINE, COMMENT, QUOTE, BAR, BACKSLASH] = Buffer.from('()\n;"|\\');
const NONE = -1;

/**
 * Cuts text into commands for another program to read. Unlike `CommandReader` it changes and drops
 * nothing, so the pieces add up to the input, and that program's errors name the right places.
 */
export class CommandSplitter {
  private gap = "";
  private text = "";
  private depth = 0;
  /** The character that ends the comment, string or quoted symbol under way. */
  private closer = NONE;
  private previous = NONE;
  private line = 1;
  /** Where the line starts, counted from the start of the next piece. */
  private lineStart = 0;
  private start = { line: 1, column: 1 };

  /** What has come since the last command. */
  get rest(): string {
    return this.gap + this.text;
  }

  /** The gap so far, which the next command then lacks. */
  takeGap(): string {
    const { gap } = this;
    this.gap = "";
    return gap;
  }

  feed(piece: string): VerbatimCommand[] {
    const commands: VerbatimCommand[] = [];
    let from = 0;

    for (let index = this.next(piece, 0); index < piece.length; index = this.next(piece, from)) {
      if (this.depth > 0) {
        this.start = { line: this.line, column: index - this.lineStart + 1 };
        this.gap += piece.slice(from, index);
        this.text = "(";
      } else {
        const text = this.text + piece.slice(from, index + 1);
        commands.push({ gap: this.gap, text, start: this.start });
        this.gap = this.text = "";
      }
      from = index + 1;
    }

    this[this.depth > 0 ? "text" : "gap"] += piece.slice(from);
    this.lineStart -= piece.length;
    return commands;
  }

  /** Reads up to the next parenthesis that opens or closes a command, and gives its index. */
  private next(piece: string, from: number): number {
    let { depth, closer, previous } = this;
    let index = from;

    for (; index < piece.length; index++) {
      const code = piece.charCodeAt(index);
      if (code === NEWLINE) {
        this.line++;
        this.lineStart = index + 1;
      }

      // To z3 a backslash escapes a bar, and a string or a quoted symbol may stand between commands.
      const isEscaped = code === BAR && previous === BACKSLASH;
      previous = code;

      if (closer !== NONE) closer = code === closer && !isEscaped ? NONE : closer;
      else if (code === COMMENT) closer = NEWLINE;
      else if (code === OPEN && depth++ === 0) break;
      else if (code === CLOSE && depth > 0 && --depth === 0) break;
      else if (code === QUOTE || code === BAR) closer = code;
    }

    this.depth = depth;
    this.closer = closer;
    this.previous = previous;
    return index;
  }
}
