import type { WrittenTerm } from "../elaborate/commands.js";
import { InputError } from "../logic/diagnostics.js";

export interface Assertion {
  readonly formula: WrittenTerm;
  readonly name?: string;
}

/** The levels that one `push` opened, kept as a count so that `(push 1000000000)` costs nothing. */
interface Mark {
  readonly size: number;
  levels: number;
}

/** One level of one stack. A level that is pushed in its place after a `pop` is another. */
export interface Level {
  readonly stack: AssertionStack;
  readonly mark: Mark | undefined;
  readonly levels: number;
}

export class AssertionStack {
  private readonly entries: Assertion[] = [];
  private readonly marks: Mark[] = [];
  private openLevels = 0;

  get assertions(): readonly Assertion[] {
    return this.entries;
  }

  get depth(): number {
    return this.openLevels;
  }

  get level(): Level {
    const mark = this.marks.at(-1);
    return { stack: this, mark, levels: mark?.levels ?? 0 };
  }

  isOpen({ stack, mark, levels }: Level): boolean {
    return stack === this && (mark === undefined || mark.levels >= levels);
  }

  add(assertion: Assertion): void {
    this.entries.push(assertion);
  }

  push(levels: number): void {
    if (levels > 0) this.marks.push({ size: this.entries.length, levels });
    this.openLevels += levels;
  }

  pop(levels: number): void {
    if (levels > this.openLevels) {
      throw new InputError("bad-state", `cannot pop ${levels} with ${this.openLevels} pushed`);
    }

    this.openLevels -= levels;
    while (levels > 0) {
      const mark = this.marks[this.marks.length - 1];
      const closed = Math.min(levels, mark.levels);

      this.entries.length = mark.size;
      levels -= closed;
      mark.levels -= closed;
      if (mark.levels === 0) this.marks.pop();
    }
  }
}
