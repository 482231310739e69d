import { writeLine } from "./output.js";
import { solve } from "./solve.js";
import { UsageError } from "./usage-error.js";

const BAD_USAGE = 2;

/** Runs a command line, and gives the exit code. `program` is the script that started it. */
export async function main(program: string, commandLine: readonly string[]): Promise<number> {
  const isBench = commandLine[0] === "bench";

  try {
    if (!isBench) return await solve(commandLine);

    const { bench } = await import("./bench/bench.js");
    return await bench(program, commandLine.slice(1));
  } catch (error) {
    const hint = error instanceof UsageError ? ` (see slsmt ${isBench ? "bench " : ""}--help)` : "";
    writeLine("stderr", `slsmt: ${(error as Error).message}${hint}`);
    return error instanceof UsageError ? BAD_USAGE : 1;
  }
}
