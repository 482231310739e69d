/** The caller's end of a solver's thread. It keeps the process alive only while a script runs. */
import type { Worker } from "node:worker_threads";
import { startThread, terminateIfLate } from "../session/threads.js";
import type { FlatResponse, Reply, Request, Settings, ThreadData } from "./messages.js";

/** This module runs as dist/index.js. */
const ENTRY = new URL("../bin/worker.js", import.meta.url);

interface Call {
  resolve(responses: FlatResponse[]): void;
  reject(error: Error): void;
}

export class Thread {
  private readonly interrupt = new Int32Array(new SharedArrayBuffer(4));
  private readonly worker: Worker;
  private readonly exit: Promise<unknown>;
  private call: Call | undefined;
  /** Why no more scripts can run. */
  private end: Error | undefined;

  constructor(settings: Settings, onDiagnostic?: (text: string) => void) {
    const workerData: ThreadData = { settings, interrupt: this.interrupt };

    this.worker = startThread(ENTRY, { workerData });
    this.exit = new Promise((resolve) => this.worker.once("exit", resolve));

    this.worker.on("message", (reply: Reply) => {
      if (reply.kind === "diagnostic") onDiagnostic?.(reply.text);
      else this.call?.resolve(reply.responses);
    });
    this.worker.on("error", (cause) => {
      this.fail(new Error(`the solver has stopped: ${cause.message}`, { cause }));
    });
    this.worker.on("exit", () => this.fail(new Error("the solver has stopped")));
    this.worker.unref();
  }

  /** Precondition: no script is running. */
  async run(script: string, signal?: AbortSignal): Promise<FlatResponse[]> {
    if (this.end !== undefined) throw this.end;

    const stop = (): void => this.stopScript();
    Atomics.store(this.interrupt, 0, signal?.aborted ? 1 : 0);
    signal?.addEventListener("abort", stop);
    this.worker.ref();

    try {
      return await new Promise((resolve, reject) => {
        this.call = { resolve, reject };
        this.send({ kind: "run", script });
      });
    } finally {
      this.call = undefined;
      signal?.removeEventListener("abort", stop);
      if (this.end === undefined) this.worker.unref();
    }
  }

  async close(): Promise<void> {
    this.fail(new Error("the solver is closed"));
    this.worker.ref();
    this.stopScript();
    this.send({ kind: "close" });

    terminateIfLate(this.worker);
    await this.exit;
  }

  private stopScript(): void {
    Atomics.store(this.interrupt, 0, 1);
    this.send({ kind: "wake" });
  }

  private fail(error: Error): void {
    this.end ??= error;
    this.call?.reject(this.end);
  }

  private send(request: Request): void {
    this.worker.postMessage(request);
  }
}
