/**
 * The order in which a SAT solver decides variables: the one most recently made or met in a
 * conflict comes first ("variable move to front"). The front is the end of an array, and a moved
 * variable leaves a stale entry behind.
 */
export class DecisionQueue {
  private entries: number[] = [];
  private readonly positions: number[] = [];
  /** Every variable nearer to the front than this position is assigned. */
  private cursor = -1;

  moveToFront(variable: number): void {
    if (this.entries.length > 4 * this.positions.length) this.dropStaleEntries();

    this.cursor = this.entries.push(variable) - 1;
    this.positions[variable] = this.cursor;
  }

  /** Moves several variables and keeps their order among themselves. */
  moveAllToFront(variables: readonly number[]): void {
    const sorted = variables.toSorted((one, other) => this.positions[one] - this.positions[other]);
    for (const variable of sorted) this.moveToFront(variable);
  }

  noteUnassigned(variable: number): void {
    this.cursor = Math.max(this.cursor, this.positions[variable]);
  }

  next(isAssigned: (variable: number) => boolean): number | undefined {
    for (; this.cursor >= 0; this.cursor--) {
      const variable = this.entries[this.cursor];
      if (!isAssigned(variable)) return variable;
    }
    return undefined;
  }

  private dropStaleEntries(): void {
    this.entries = this.entries.filter((variable, index) => this.positions[variable] === index);
    this.entries.forEach((variable, index) => (this.positions[variable] = index));
  }
}
