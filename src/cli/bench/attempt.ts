/** One solver process on one problem. */
import { execa } from "execa";
import { UsageError } from "../usage-error.js";
import type { Problem } from "./problems.js";

export type Outcome = "solved" | "wrong" | "unknown" | "error";

export interface Attempt extends Problem {
  readonly outcome: Outcome;
  /** `sat`, `unsat`, `unknown` or `timeout`; for an error, the start of what was printed. */
  readonly answer: string;
  readonly seconds: number;
}

const VERDICTS = ["sat", "unsat", "unknown"];
const LONGEST_EXCERPT = 160;

export async function attempt(
  problem: Problem,
  [program, ...leading]: readonly string[],
  timeout: number,
): Promise<Attempt> {
  const started = performance.now();
  const result = await execa(program, [...leading, problem.path], {
    stdin: "ignore",
    reject: false,
    timeout,
    killSignal: "SIGKILL",
  });
  const seconds = (performance.now() - started) / 1000;

  if (result.code === "ENOENT" || result.code === "EACCES") {
    throw new UsageError(`cannot start the solver ${program}`);
  }
  if (result.timedOut) return { ...problem, outcome: "unknown", answer: "timeout", seconds };
  return { ...problem, ...judge(problem, result), seconds };
}

/**
 * The last verdict counts, since a competition file asks twice. After an error or a crash, that
 * verdict may be about only a part of the problem.
 */
function judge(
  { expected }: Problem,
  { stdout, stderr, signal }: { stdout: string; stderr: string; signal?: string },
): Pick<Attempt, "outcome" | "answer"> {
  const lines = stdout.split("\n").map((line) => line.trim());
  const answer = lines.findLast((line) => VERDICTS.includes(line));
  const fault = signal ?? lines.find((line) => line.startsWith("(error"));

  if (answer === undefined || fault !== undefined) {
    const printed = fault ?? `${stdout} ${stderr}`.replace(/\s+/g, " ").trim();
    return { outcome: "error", answer: printed.slice(0, LONGEST_EXCERPT) || "no output" };
  }

  if (answer === "unknown") return { outcome: "unknown", answer };
  return { outcome: expected === "open" || expected === answer ? "solved" : "wrong", answer };
}
