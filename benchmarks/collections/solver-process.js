import { spawn } from "node:child_process";
import { createInterface } from "node:readline";

/** One long-lived solver. It is replaced only if it dies or overruns, and starting is not timed. */
export class SolverProcess {
  constructor(command, milliseconds) {
    this.command = command;
    this.milliseconds = milliseconds;
  }

  async solve(commands) {
    if (this.child === undefined) await this.start();

    const started = performance.now();
    const answer = await this.ask(commands);
    const milliseconds = performance.now() - started;

    if (answer !== "sat" && answer !== "unsat") this.stop();
    return { answer, milliseconds };
  }

  stop() {
    this.child?.kill("SIGKILL");
    this.child = undefined;
  }

  async start() {
    const [program, ...flags] = this.command;
    this.child = spawn(program, flags, { stdio: ["pipe", "pipe", "ignore"] });
    this.lines = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();

    this.child.stdin.write("(set-logic ALL)\n");
    await this.ask(["(declare-const S (Set Int))", "(assert (set.member 0 S))"], 30_000);
  }

  async ask(commands, limit = this.milliseconds) {
    this.child.stdin.write(`(push 1)\n${commands.join("\n")}\n(check-sat)\n(pop 1)\n`);

    let timer;
    const late = new Promise(
      (resolve) => (timer = setTimeout(resolve, limit, { value: "timeout" })),
    );
    const { value } = await Promise.race([this.lines.next(), late]);
    clearTimeout(timer);
    return value ?? "died";
  }
}
