import { Levels } from "../logic/levels.js";

/** A log of how to undo each change, which serves both `pop` and a command that fails half way. */
export class Trail {
  private readonly undoSteps: (() => void)[] = [];
  private levels = new Levels();
  /** Where the last transaction began, and its steps if they were taken out of the log. */
  private last = { length: 0, permanentSteps: [] as (() => void)[] };

  record(undo: () => void): void {
    this.undoSteps.push(undo);
  }

  /** If the action throws, its changes are undone. If they are permanent, no `pop` undoes them. */
  transaction<Result>(isPermanent: boolean, action: () => Result): Result {
    const { length } = this.undoSteps;

    try {
      const result = action();
      this.last = { length, permanentSteps: isPermanent ? this.undoSteps.splice(length) : [] };
      return result;
    } catch (error) {
      this.undoTo(length);
      throw error;
    }
  }

  /** Undoes the last transaction, permanent or not. Precondition: no level has changed since. */
  revoke(): void {
    this.undoTo(this.last.length);
    for (const undo of this.last.permanentSteps.splice(0).reverse()) undo();
  }

  push(levels: number): void {
    this.levels.push(levels, this.undoSteps.length);
  }

  /** Precondition: that many levels have been pushed. */
  pop(levels: number): void {
    this.undoTo(this.levels.pop(levels, this.undoSteps.length));
  }

  undoAll(): void {
    this.levels = new Levels();
    this.undoTo(0);
  }

  private undoTo(length: number): void {
    while (this.undoSteps.length > length) this.undoSteps.pop()?.();
  }
}
