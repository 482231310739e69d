/**
 * Starts a program that cannot outlive us. A busy solver does not notice that its input has closed,
 * so on POSIX it runs under a shell, whose watchdog waits on a further pipe, the lifeline. That pipe
 * closes when we end, even by SIGKILL, and the watchdog then kills the solver. They have a session of
 * their own, which Ctrl-C does not reach. On Windows, Node's job object ends the children with their
 * parent.
 */
import { type ChildProcess, spawn } from "node:child_process";
import type { Socket } from "node:net";
import { environmentFor, type Program } from "./programs.js";

export interface Child {
  /** A stream that the program shares with us is null. */
  readonly input: Socket;
  readonly output: Socket;
  readonly errors: Socket;
  /** Gives the exit code once all output is read, and keeps us alive until then. */
  wait(): Promise<number>;
  /** Sends SIGINT. */
  interrupt(): void;
  /** Resolves when the program is gone. */
  kill(): Promise<void>;
}

type Stream = "pipe" | "inherit";

/** The exit code of a program that SIGKILL ends. */
const KILLED = 137;

/**
 * The shell gives up its own ends of the other pipes, so that they close when the solver dies. It
 * reports the solver's exit code on the lifeline. The last kill, of its own process group, is for a
 * solver that is a script with children.
 */
const WATCHDOG = `
[ -z "$1" ] || ulimit -v "$1" 2>/dev/null
shift
exec 4<&0
"$@" <&4 3<&- 4<&- &
solver=$!
trap '' INT PIPE
exec <&- >&- 2>&- 4<&-
{ read -r line <&3; kill -9 $solver; } &
wait $solver
echo $? >&3
kill -9 $!
wait
kill -9 0
`;

const HAS_SHELL = process.platform !== "win32";

export function startChild(
  program: Program,
  streams: readonly [Stream, Stream, Stream] = ["pipe", "pipe", "pipe"],
): Child {
  const subprocess = spawnWatched(program, streams);
  const [input, output, errors, lifeline] = subprocess.stdio as unknown as Socket[];
  const pipes = [input, output, errors, lifeline].filter(Boolean);

  // Only a caller that waits for a reply, or for the end, keeps us alive.
  subprocess.unref();
  for (const pipe of pipes) pipe.unref().on("error", () => {});

  let reported = "";
  lifeline?.on("data", (digits: Buffer) => (reported += digits.toString()));

  // A shell that is killed leaves its solver behind.
  subprocess.on("exit", () => reported === "" && signalGroup(subprocess, "SIGKILL"));

  const ended = new Promise<number>((resolve) => {
    subprocess.on("error", () => resolve(KILLED));
    subprocess.on("close", (code) =>
      resolve(reported === "" ? (code ?? KILLED) : Number(reported)),
    );
  });

  const wait = (): Promise<number> => {
    for (const handle of [subprocess, ...pipes]) handle.ref();
    return ended;
  };

  const kill = async (): Promise<void> => {
    subprocess.ref();
    if (!HAS_SHELL) subprocess.kill("SIGKILL");
    for (const pipe of pipes) pipe.destroy();

    // The watchdog may have been killed itself.
    const lastResort = setTimeout(() => signalGroup(subprocess, "SIGKILL"), 1000);
    await ended;
    clearTimeout(lastResort);
  };

  return { input, output, errors, wait, kill, interrupt: () => signalGroup(subprocess, "SIGINT") };
}

function spawnWatched(program: Program, streams: readonly Stream[]): ChildProcess {
  const env = environmentFor(program);
  if (!HAS_SHELL) return spawn(program.file, program.arguments, { env, stdio: [...streams] });

  const kilobytes = program.addressSpace === undefined ? "" : String(program.addressSpace * 1024);
  const commandLine = ["-c", WATCHDOG, "sh", kilobytes, program.file, ...program.arguments];
  return spawn("/bin/sh", commandLine, { env, detached: true, stdio: [...streams, "pipe"] });
}

function signalGroup({ pid }: ChildProcess, signal: NodeJS.Signals): void {
  try {
    if (HAS_SHELL && pid !== undefined) process.kill(-pid, signal);
  } catch {
    // All of the group have ended.
  }
}
