/** A log of how to undo each change, which serves both `pop` and a command that fails half way. */
export class Trail {
  private readonly undoSteps: (() => void)[] = [];
  /** One entry for each `push`, so that `(push 1000000000)` costs no more than `(push 1)`. */
  private readonly pushes: { readonly length: number; levels: number }[] = [];

  record(undo: () => void): void {
    this.undoSteps.push(undo);
  }

  /** If the action throws, its changes are undone. If they are permanent, no `pop` undoes them. */
  transaction<Result>(isPermanent: boolean, action: () => Result): Result {
    const { length } = this.undoSteps;

    try {
      const result = action();
      if (isPermanent) this.undoSteps.length = length;
      return result;
    } catch (error) {
      this.undoTo(length);
      throw error;
    }
  }

  push(levels: number): void {
    if (levels > 0) this.pushes.push({ length: this.undoSteps.length, levels });
  }

  /** Precondition: that many levels have been pushed. */
  pop(levels: number): void {
    while (levels > 0) {
      const last = this.pushes[this.pushes.length - 1];
      const popped = Math.min(levels, last.levels);
      this.undoTo(last.length);

      levels -= popped;
      last.levels -= popped;
      if (last.levels === 0) this.pushes.pop();
    }
  }

  undoAll(): void {
    this.pushes.length = 0;
    this.undoTo(0);
  }

  private undoTo(length: number): void {
    while (this.undoSteps.length > length) this.undoSteps.pop()?.();
  }
}
