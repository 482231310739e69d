import { writeLine } from "./output.js";
import { solve } from "./solve.js";
import { UsageError } from "./usage-error.js";

const BAD_USAGE = 2;

/** Runs a command line, and gives the exit code. `program` is the script that started it. */
export async function main(program: string, commandLine: readonly string[]): Promise<number> {
  const [first, ...rest] = commandLine;

  try {
    if (first === "bench") return await (await import("./bench/bench.js")).bench(program, rest);
    if (first === "check") return await (await import("./check.js")).check(rest);
    return await solve(commandLine);
  } catch (error) {
    const command = first === "bench" || first === "check" ? `slsmt ${first}` : "slsmt";
    const hint = error instanceof UsageError ? ` (see ${command} --help)` : "";
    writeLine("stderr", `slsmt: ${(error as Error).message}${hint}`);
    return error instanceof UsageError ? BAD_USAGE : 1;
  }
}
