import { createRequire } from "node:module";
import type Threads from "node:worker_threads";

/** How long a thread may take to stop its backend and end by itself. */
const CLOSING_MILLISECONDS = 2000;

/** Node's module is slow to load, and a search that starts a thread cannot await an `import`. */
export function startThread(entry: URL, options: Threads.WorkerOptions): Threads.Worker {
  const { Worker } = createRequire(import.meta.url)("node:worker_threads") as typeof Threads;

  // The process's own flags, such as `--input-type`, could keep the thread from starting.
  return new Worker(entry, { ...options, execArgv: [] });
}

/** For a thread that has been asked to end. */
export function terminateIfLate(thread: Threads.Worker): void {
  const timer = setTimeout(() => void thread.terminate(), CLOSING_MILLISECONDS).unref();
  thread.once("exit", () => clearTimeout(timer));
}
