/**
 * Starts a program that cannot outlive us. A busy solver does not notice that its input has closed,
 * so on POSIX it runs under a shell that waits on a further pipe, the lifeline. That pipe closes when
 * we end, even by SIGKILL, and the shell then kills the solver. The two have a session of their own,
 * which Ctrl-C does not reach. On Windows, Node's job object ends the children with their parent.
 */
import type { Socket } from "node:net";
import type { Program } from "./programs.js";

export interface Child {
  readonly input: Socket;
  readonly output: Socket;
  readonly errors: Socket;
  /** Resolves when the program is gone. */
  kill(): Promise<void>;
}

/**
 * The shell gives up its own ends of the other pipes, so that they close when the solver dies. The
 * last kill, of its own process group, is for a solver that is a script with children.
 */
const WATCHDOG = `
[ -z "$1" ] || ulimit -v "$1" 2>/dev/null
shift
exec 4<&0
"$@" <&4 3<&- 4<&- &
exec <&- >&- 2>&- 4<&-
read -r line <&3
kill -9 $!
wait
kill -9 0
`;

export async function startChild(program: Program): Promise<Child> {
  const { execa } = await import("execa");
  const options = { buffer: false, reject: false, env: { NODE_OPTIONS: "" } } as const;
  const kilobytes = program.addressSpace === undefined ? "" : String(program.addressSpace * 1024);

  const subprocess =
    process.platform === "win32"
      ? execa(program.file, program.arguments, options)
      : execa("/bin/sh", ["-c", WATCHDOG, "sh", kilobytes, program.file, ...program.arguments], {
          ...options,
          detached: true,
          stdio: ["pipe", "pipe", "pipe", "pipe"],
        });

  const pipes = subprocess.stdio as unknown as Socket[];
  const [input, output, errors] = pipes;
  const lifeline = pipes.at(3);

  // Only a request that is waiting for its reply keeps us alive.
  subprocess.unref();
  for (const pipe of pipes) pipe.unref?.();

  const kill = async (): Promise<void> => {
    subprocess.ref();
    if (lifeline === undefined) subprocess.kill("SIGKILL");
    for (const pipe of pipes) pipe.destroy();
    await subprocess;
  };
  return { input, output, errors, kill };
}
