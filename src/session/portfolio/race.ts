/** The workers of one check, as the main thread sees them. */
import type Threads from "node:worker_threads";
import type { Environment } from "../dispatch.js";
import { startThread, terminateIfLate } from "../threads.js";
import type { Assignment, Finding, Report } from "./messages.js";
import { nameOf, type Search } from "./searches.js";

export interface Win {
  readonly search: Search;
  readonly finding: Finding;
}

export class ThreadRace {
  win: Win | undefined;

  private readonly isOver = new Int32Array(new SharedArrayBuffer(4));
  private readonly workers = new Set<Threads.Worker>();

  /** `onChange` is called when a worker has won or ended. */
  constructor(
    private readonly entry: URL,
    private readonly environment: Environment,
    private readonly onChange: () => void,
  ) {}

  /** True as soon as a worker has an answer, which reaches `win` through the event loop. */
  get isDecided(): boolean {
    return Atomics.load(this.isOver, 0) !== 0 || this.win !== undefined;
  }

  get isOpen(): boolean {
    return this.win === undefined && this.workers.size > 0;
  }

  /** A worker that fails costs its own answer and nothing more. */
  enter(assignment: Omit<Assignment, "isOver">): void {
    const { search } = assignment;
    const { trace } = this.environment;
    const onError = ({ message }: Error): void =>
      trace?.dispatch?.(`${nameOf(search)} failed: ${message}`);

    try {
      const workerData: Assignment = { ...assignment, isOver: this.isOver };
      const worker = startThread(this.entry, { workerData });

      this.workers.add(worker);
      worker.on("message", (report: Report) => this.receive(report, search));
      worker.on("error", onError);
      worker.on("exit", () => {
        this.workers.delete(worker);
        this.onChange();
      });
      trace?.dispatch?.(`${nameOf(search)} starts`);
    } catch (error) {
      onError(error as Error);
    }
  }

  /** The workers wind up in the background, so that the answer does not wait for them. */
  stop(): void {
    Atomics.store(this.isOver, 0, 1);

    for (const worker of this.workers) {
      terminateIfLate(worker);
      worker.removeAllListeners("message");
      worker.postMessage("stop");
      worker.unref();
    }
  }

  private receive(report: Report, search: Search): void {
    if ("fault" in report) return this.environment.reportFault(report.fault);

    this.win ??= { search, finding: report.finding };
    this.onChange();
  }
}
