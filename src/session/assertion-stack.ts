import type { WrittenTerm } from "../elaborate/commands.js";
import { InputError } from "../logic/diagnostics.js";
import { Levels, type Mark } from "../logic/levels.js";

export interface Assertion {
  readonly formula: WrittenTerm;
  readonly name?: string;
}

/** One level of one stack. A level that is pushed in its place after a `pop` is another. */
export interface Level {
  readonly stack: AssertionStack;
  readonly mark: Mark | undefined;
  readonly levels: number;
}

export class AssertionStack {
  private readonly entries: Assertion[] = [];
  private readonly levels = new Levels();
  private openLevels = 0;

  get assertions(): readonly Assertion[] {
    return this.entries;
  }

  get depth(): number {
    return this.openLevels;
  }

  get level(): Level {
    const mark = this.levels.top;
    return { stack: this, mark, levels: mark?.levels ?? 0 };
  }

  isOpen({ stack, mark, levels }: Level): boolean {
    return stack === this && (mark === undefined || mark.levels >= levels);
  }

  add(assertion: Assertion): void {
    this.entries.push(assertion);
  }

  push(levels: number): void {
    this.levels.push(levels, this.entries.length);
    this.openLevels += levels;
  }

  pop(levels: number): void {
    if (levels > this.openLevels) {
      throw new InputError("bad-state", `cannot pop ${levels} with ${this.openLevels} pushed`);
    }

    this.openLevels -= levels;
    this.entries.length = this.levels.pop(levels, this.entries.length);
  }
}
