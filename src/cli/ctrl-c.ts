/**
 * Ctrl-C stops the running command. A signal handler does not run during a search, so a second thread
 * takes the signal (bin/sigint-watcher.js). That thread starts only once the run has proved slow.
 * Until then Ctrl-C ends a run over files, and a conversation makes do with a handler.
 */
import { fstatSync } from "node:fs";
import { createRequire } from "node:module";
import type Terminals from "node:tty";
import type { Backend } from "../backend/backend.js";
import { Supervisor } from "../session/supervisor.js";
import { startThread } from "../session/threads.js";
import { exitIfClientHasGone, MILLISECONDS_BETWEEN_PROBES } from "./hang-up.js";

/** The exit code of a program that SIGINT ends. */
const INTERRUPTED = 130;

/** The milliseconds before the thread starts. */
const DELAYS = { conversation: 100, files: 300 };

/** By default a thread reserves much address space, which some clients cap. */
const SMALL_THREAD = { codeRangeSizeMb: 4, stackSizeMb: 1 };

export function superviseWithCtrlC(
  backend: Pick<Backend, "close">,
  readsStandardInput: boolean,
): Supervisor {
  return new CtrlC(backend, readsStandardInput && !fstatSync(0).isFile()).supervisor;
}

class CtrlC {
  readonly supervisor: Supervisor;

  private readonly count = new Int32Array(new SharedArrayBuffer(4));
  private countAtCommand = 0;
  private hasWatcher = false;
  private nextProbe = Infinity;

  constructor(
    backend: Pick<Backend, "close">,
    private readonly isConversation: boolean,
  ) {
    const delay = isConversation ? DELAYS.conversation : DELAYS.files;
    const slowFrom = performance.now() + delay;

    this.supervisor = new Supervisor(backend, {
      isPending: () => Atomics.load(this.count, 0) !== this.countAtCommand,
      onCommand: () => {
        this.countAtCommand = Atomics.load(this.count, 0);
        this.nextProbe = performance.now() + MILLISECONDS_BETWEEN_PROBES;
      },
      onSearch: () => {
        if (performance.now() > slowFrom) this.startWatcher();
        this.probeClient();
      },
    });
    setInterval(() => this.probeClient(), MILLISECONDS_BETWEEN_PROBES / 2).unref();
    setTimeout(() => this.startWatcher(), delay).unref();

    if (!isConversation) return;
    process.on("SIGINT", () => {
      Atomics.add(this.count, 0, 1);
      this.react();
    });
  }

  /** A command that takes long may have outlasted its client. */
  private probeClient(): void {
    if (!this.supervisor.isRunning || performance.now() < this.nextProbe) return;

    exitIfClientHasGone();
    this.nextProbe = performance.now() + MILLISECONDS_BETWEEN_PROBES;
  }

  private startWatcher(): void {
    if (this.hasWatcher) return;
    this.hasWatcher = true;

    // A client's signal may follow its last one closely, and must not cost it the session.
    const workerData = { count: this.count, endsOnRepeat: !this.isConversation || isTerminal(1) };
    const entry = new URL("../bin/sigint-watcher.js", import.meta.url);

    // If the thread fails, the signal is treated as it was before.
    startThread(entry, { workerData, resourceLimits: SMALL_THREAD })
      .on("message", () => this.react())
      .on("error", () => {})
      .unref();
  }

  private react(): void {
    this.supervisor.wake();

    const wasIdle = !this.supervisor.takeStopped();
    if (wasIdle && this.isConversation && isTerminal(0)) process.exit(INTERRUPTED);
  }
}

function isTerminal(descriptor: number): boolean {
  return (createRequire(import.meta.url)("node:tty") as typeof Terminals).isatty(descriptor);
}
