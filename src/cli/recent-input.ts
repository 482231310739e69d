import type { Position } from "../logic/diagnostics.js";
import { LineEnds } from "../syntax/line-ends.js";
import { positionOf } from "../syntax/source-errors.js";

/** At least this many of the last characters are kept. */
const KEPT = 1 << 22;

/** What is left of one line of the input. */
export interface SourceLine {
  readonly text: string;
  /** Where that text starts, which is not column 1 if the line's beginning is forgotten. */
  readonly start: Position;
}

/** The end of the input so far, from which the line of an error can be shown. */
export class RecentInput {
  private readonly lineEnds = new LineEnds();
  private text = "";
  private start: Position = { line: 1, column: 1 };

  add(piece: string): void {
    this.text += this.lineEnds.normalize(piece);
    if (this.text.length > 2 * KEPT) this.forget(this.text.length - KEPT);
  }

  /** Forgets the lines before, so that a run of errors takes one pass over the text. */
  lineOf({ line, column }: Position): SourceLine | undefined {
    let from = 0;
    for (let passed = this.start.line; passed < line; passed++) {
      from = this.text.indexOf("\n", from) + 1;
    }
    this.forget(from);

    const { text, start } = this;
    if (start.line !== line || start.column > column) return undefined;

    const end = text.indexOf("\n");
    return { text: end < 0 ? text : text.slice(0, end), start };
  }

  private forget(length: number): void {
    this.start = positionOf({ text: this.text, start: this.start }, length);
    this.text = this.text.slice(length);
  }
}
