/** The levels that one `push` opened, kept as a count so that `(push 1000000000)` costs nothing. */
export interface Mark {
  readonly size: number;
  levels: number;
}

/** The open levels of a list that grows, each with the size that the list had when it was pushed. */
export class Levels {
  private readonly marks: Mark[] = [];

  get top(): Mark | undefined {
    return this.marks.at(-1);
  }

  push(levels: number, size: number): void {
    if (levels > 0) this.marks.push({ size, levels });
  }

  /** Gives the size to cut the list to. Precondition: that many levels have been pushed. */
  pop(levels: number, size: number): number {
    while (levels > 0) {
      const mark = this.marks[this.marks.length - 1];
      const closed = Math.min(levels, mark.levels);
      size = mark.size;
      levels -= closed;
      mark.levels -= closed;
      if (mark.levels === 0) this.marks.pop();
    }
    return size;
  }
}
