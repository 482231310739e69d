import { solve } from "./solve.js";
import { reportFailure } from "./usage-error.js";

/** Runs a command line, and gives the exit code. `program` is the script that started it. */
export async function main(program: string, commandLine: readonly string[]): Promise<number> {
  const [first, ...rest] = commandLine;

  try {
    if (first === "bench") return await (await import("./bench/bench.js")).bench(program, rest);
    if (first === "check") return await (await import("./check.js")).check(rest);
    return await solve(commandLine);
  } catch (error) {
    const command = first === "bench" || first === "check" ? `slsmt ${first}` : "slsmt";
    return reportFailure(error, command);
  }
}
