/** Thrown by `Budget.check`. Dispatch turns it into `unknown`. */
export class BudgetExhausted extends Error {
  constructor() {
    super("the time limit was reached");
  }
}

/** Reading the clock costs as much as a few dozen cheap steps. */
const TICKS_PER_CHECK = 256;

/** The time that a check may take. Every loop that input can make long calls `check` or `tick`. */
export class Budget {
  private ticks = 0;

  private constructor(private readonly deadline: number) {}

  static of(milliseconds: number): Budget {
    return new Budget(performance.now() + milliseconds);
  }

  static unlimited(): Budget {
    return new Budget(Infinity);
  }

  /** Milliseconds, or `Infinity`. */
  get remaining(): number {
    return Math.max(0, this.deadline - performance.now());
  }

  get isExhausted(): boolean {
    return this.remaining === 0;
  }

  check(): void {
    if (this.isExhausted) throw new BudgetExhausted();
  }

  /** `check` for steps that take well under a tenth of a millisecond. */
  tick(): void {
    if (++this.ticks % TICKS_PER_CHECK === 0) this.check();
  }

  /** Runs work for at most this long, and gives `undefined` if that was too short. */
  async turn<Result>(
    milliseconds: number,
    work: (budget: Budget) => Result | Promise<Result>,
  ): Promise<Result | undefined> {
    try {
      return await work(Budget.of(Math.min(milliseconds, this.remaining)));
    } catch (error) {
      if (!(error instanceof BudgetExhausted)) throw error;

      this.check();
      return undefined;
    }
  }
}
