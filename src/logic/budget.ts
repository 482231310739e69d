import { charge, STEP, workDone } from "./work-clock.js";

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

/** Milliseconds of work, and a share of the work and of the time that are left. The least binds. */
export type Portion = number | { readonly share: number; readonly milliseconds?: number };

/**
 * The real time that a check may take, and the work that one turn of it may do. Every loop that input
 * can make long calls `check` or `tick`.
 */
export class Budget {
  private readonly start = workDone();
  private ticks = 0;

  private constructor(
    private readonly deadline: number | undefined,
    private readonly mostWork = Infinity,
  ) {}

  /** Ends after this much real time. */
  static of(milliseconds: number): Budget {
    return new Budget(performance.now() + milliseconds);
  }

  /** For work that must not be cut short. Unlike `Budget.of(Infinity)`, it cannot be interrupted. */
  static unlimited(): Budget {
    return new Budget(undefined);
  }

  /** The milliseconds of real time that are left, or `Infinity`. */
  get remaining(): number {
    if (this.deadline === undefined) return Infinity;

    const now = performance.now();
    return supervisor?.(now) === undefined ? Math.max(0, this.deadline - now) : 0;
  }

  /** The milliseconds of work that are left, or `Infinity`. */
  get allowance(): number {
    return Math.max(0, this.mostWork - this.spent);
  }

  /** The milliseconds of work since it was made. */
  get spent(): number {
    return workDone() - this.start;
  }

  get isExhausted(): boolean {
    return this.allowance === 0 || this.remaining === 0;
  }

  check(): void {
    charge(STEP.check);
    if (this.isExhausted) throw new BudgetExhausted();
  }

  /** `check` for steps that take well under a tenth of a millisecond. */
  tick(): void {
    charge(STEP.tick);
    if (++this.ticks % TICKS_PER_CHECK === 0) this.check();
  }

  /** A budget that ends no later than this one. */
  part(portion: Portion): Budget {
    const { share, milliseconds = Infinity } =
      typeof portion === "number" ? { share: 1, milliseconds: portion } : portion;
    const deadline = share === 1 ? this.deadline : performance.now() + share * this.remaining;
    return new Budget(deadline ?? Infinity, Math.min(milliseconds, share * this.allowance));
  }

  /** The same deadline, with at least this much work left. */
  toppedUp(milliseconds: number): Budget {
    return new Budget(this.deadline, Math.max(milliseconds, this.allowance));
  }

  /** Runs work on a part of the budget, and gives `undefined` if that was too little. */
  async turn<Result>(
    portion: Portion,
    work: (budget: Budget) => Result | Promise<Result>,
  ): Promise<Result | undefined> {
    try {
      return await work(this.part(portion));
    } catch (error) {
      if (!(error instanceof BudgetExhausted)) throw error;

      this.check();
      return undefined;
    }
  }
}
