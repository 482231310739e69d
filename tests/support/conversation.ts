// Talks to the built program as a client does, with its input kept open.
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { slsmt } from "./program.js";

export function converse(commandLine: string[] = []) {
  const solver = slsmt(commandLine);
  const lines = createInterface(solver.stdout)[Symbol.asyncIterator]();
  onTestFinished(() => void solver.kill("SIGKILL"));

  const nextLine = async () => (await lines.next()).value;
  const ask = (commands: string) => {
    solver.stdin.write(commands);
    return nextLine();
  };
  return { solver, nextLine, ask };
}
