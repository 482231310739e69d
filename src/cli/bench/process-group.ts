/**
 * Runs a command in a process group of its own, so that the time limit also ends what a script has
 * started, and so that Ctrl-C cannot pass for a solver's crash. No group outlives us.
 */
import type { Writable } from "node:stream";
import { execa } from "execa";
import { startTimer } from "../../backend/timer.js";
import { UsageError } from "../usage-error.js";

export interface Ending {
  readonly stdout: string;
  readonly stderr: string;
  readonly exitCode?: number;
  readonly signal?: string;
  readonly timedOut: boolean;
  readonly seconds: number;
}

/** A launcher must get to withdraw its job. A solver gets no say. */
const STOP_SIGNALS = { solver: "SIGKILL", launcher: "SIGTERM" } as const;
type Role = keyof typeof STOP_SIGNALS;

/** Windows has no groups. There, Node's job object ends the children with their parent. */
const HAS_GROUPS = process.platform !== "win32";

/** Each line lists the live groups. The input closes when we end, even by SIGKILL. */
const WATCHDOG = `
while read -r line; do groups=$line; done
for group in $groups; do kill -s "\${group%:*}" -- "-\${group#*:}"; done
`;

const liveGroups = new Set<string>();
let watchdog: Writable | undefined;

/** A `timeout` of 0 milliseconds is no limit. */
export async function runInGroup(
  role: Role,
  [program, ...operands]: readonly string[],
  timeout: number,
): Promise<Ending> {
  if (HAS_GROUPS) watchdog ??= startWatchdog();

  const started = performance.now();
  const options = { stdin: "ignore", reject: false, detached: HAS_GROUPS } as const;
  const subprocess = execa(program, operands, options);
  const { pid } = subprocess;
  if (pid === undefined) {
    throw new UsageError(`cannot start the ${role} ${program}: ${(await subprocess).code}`);
  }

  const group = `${STOP_SIGNALS[role].slice("SIG".length)}:${pid}`;
  liveGroups.add(group);
  listGroups();

  let timedOut = false;
  const expire = (): void => {
    timedOut = true;
    stopGroup(pid, role);
    // A descendant that has left the group may still hold the pipes.
    subprocess.stdout.destroy();
    subprocess.stderr.destroy();
  };
  const timer = timeout > 0 ? startTimer(expire, timeout) : undefined;

  const { stdout, stderr, exitCode, signal } = await subprocess;
  const seconds = (performance.now() - started) / 1000;

  clearTimeout(timer);
  stopGroup(pid, role);
  liveGroups.delete(group);
  listGroups();
  return { stdout, stderr, exitCode, signal, timedOut, seconds };
}

/** With a handler, a signal waits until a new group is listed. It then ends us as it would have. */
function deferSignals(): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.once(signal, () => process.kill(process.pid, signal));
  }
}

function startWatchdog(): Writable {
  deferSignals();

  const options = { stdout: "ignore", stderr: "ignore", reject: false, detached: true } as const;
  return execa("/bin/sh", ["-c", WATCHDOG], options).stdin;
}

function listGroups(): void {
  watchdog?.write(`${[...liveGroups].join(" ")}\n`);
}

function stopGroup(pid: number, role: Role): void {
  try {
    process.kill(HAS_GROUPS ? -pid : pid, STOP_SIGNALS[role]);
  } catch {
    // The group is already empty.
  }
}
