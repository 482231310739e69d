/** Why a search was stopped from outside. */
export type StopCause = "timeout" | "memout" | "interrupted";

export const STOP_EXPLANATIONS: Record<StopCause, string> = {
  timeout: "the time limit was reached",
  memout: "the memory limit was reached",
  interrupted: "the search was interrupted",
};

/** Is asked at each reading of the clock. Once it names a cause, it does so until the command ends. */
type Supervisor = (now: number) => StopCause | undefined;

let supervisor: Supervisor | undefined;

/** Lets something other than time exhaust all of this thread's budgets at once. */
export function superviseBudgets(next: Supervisor): void {
  supervisor = next;
}

/** Thrown by `Budget.check`. Dispatch turns it into `unknown`. */
export class BudgetExhausted extends Error {
  readonly kind: StopCause;

  constructor() {
    const kind = supervisor?.(performance.now()) ?? "timeout";
    super(STOP_EXPLANATIONS[kind]);
    this.kind = kind;
  }
}

/** Reading the clock costs as much as a few dozen cheap steps. */
const TICKS_PER_CHECK = 256;

/** The time that a check may take. Every loop that input can make long calls `check` or `tick`. */
export class Budget {
  private ticks = 0;

  private constructor(private readonly deadline?: number) {}

  static of(milliseconds: number): Budget {
    return new Budget(performance.now() + milliseconds);
  }

  /** For work that must not be cut short. Unlike `Budget.of(Infinity)`, it cannot be interrupted. */
  static unlimited(): Budget {
    return new Budget();
  }

  /** Milliseconds, or `Infinity`. */
  get remaining(): number {
    if (this.deadline === undefined) return Infinity;

    const now = performance.now();
    return supervisor?.(now) === undefined ? Math.max(0, this.deadline - now) : 0;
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
