/**
 * Stops a command when it is interrupted, or when the thread's heap outgrows its cap. Searches never
 * yield to the event loop, so both are found by polling: every budget asks the supervisor whenever it
 * reads the clock. A thread has one supervisor, and runs one command at a time.
 */
import type { Backend } from "../backend/backend.js";
import { type StopCause, superviseBudgets } from "../logic/budget.js";
import { isHeapFull } from "./heap-size.js";

/** Where interrupts come from. */
interface Interrupts {
  /** Must be as cheap as reading the clock. */
  isPending(): boolean;
  /** Called as each command begins. */
  onCommand?(): void;
  /** Called now and then while a search runs. */
  onSearch?(): void;
}

const MILLISECONDS_BETWEEN_INSPECTIONS = 50;

export class Supervisor {
  isRunning = false;

  private hasStopped = false;
  private cause: StopCause | undefined;
  private megabytes = Infinity;
  private nextInspection = Infinity;
  private isOvertaken: ((now: number) => boolean) | undefined;

  constructor(
    private readonly backend: Pick<Backend, "close">,
    private readonly interrupts: Interrupts,
  ) {
    superviseBudgets((now) => this.poll(now));
  }

  beginCommand(megabytes: number): void {
    this.isRunning = true;
    this.megabytes = megabytes;
    this.nextInspection = performance.now() + MILLISECONDS_BETWEEN_INSPECTIONS;
    this.interrupts.onCommand?.();
  }

  endCommand(): void {
    this.isRunning = false;
    this.cause = undefined;
  }

  /** Runs work that is interrupted once another thread has its answer. The command then goes on. */
  async racing<Result>(
    isOvertaken: (now: number) => boolean,
    work: () => Promise<Result>,
  ): Promise<Result> {
    this.isOvertaken = isOvertaken;
    try {
      return await work();
    } finally {
      this.isOvertaken = undefined;
    }
  }

  /** A command that waits for the backend polls nothing, so an interrupt must also call this. */
  wake(): void {
    if (this.poll(performance.now()) === "interrupted") void this.backend.close();
  }

  /** Whether an interrupt has stopped a command since this was last asked. */
  takeStopped(): boolean {
    const { hasStopped } = this;
    this.hasStopped = false;
    return hasStopped;
  }

  private poll(now: number): StopCause | undefined {
    if (!this.isRunning || this.cause !== undefined) return this.cause;
    if (this.interrupts.isPending()) {
      this.hasStopped = true;
      return (this.cause = "interrupted");
    }
    if (this.isOvertaken?.(now)) return "interrupted";
    if (now < this.nextInspection) return undefined;

    this.interrupts.onSearch?.();
    if (isHeapFull(this.megabytes)) this.cause = "memout";
    this.nextInspection = performance.now() + MILLISECONDS_BETWEEN_INSPECTIONS;
    return this.cause;
  }
}
