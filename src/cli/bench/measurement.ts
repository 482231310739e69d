/** One solver process on one problem, on this machine. */
import { hostname } from "node:os";
import { type Ending, runInGroup } from "./process-group.js";

/** What the solver did, whatever was expected of it. */
export interface Measurement {
  readonly answer: (typeof ANSWERS)[number];
  /** For an error: the signal, or the start of what was printed. */
  readonly cause?: string;
  readonly seconds: number;
  readonly host: string;
}

/** A solver's command, to which a problem's path is appended, and its limit in milliseconds. */
export interface Trial {
  readonly solver: readonly string[];
  readonly timeout: number;
}

const VERDICTS = ["sat", "unsat", "unknown"] as const;
export const ANSWERS = [...VERDICTS, "timeout", "error"] as const;
const LONGEST_EXCERPT = 160;

export async function measure(path: string, { solver, timeout }: Trial): Promise<Measurement> {
  const ending = await runInGroup("solver", [...solver, path], timeout);
  return { ...readAnswer(ending), seconds: ending.seconds, host: hostname() };
}

/**
 * The last verdict counts, since a competition file asks twice. After an error or a crash, that
 * verdict may be about only a part of the problem.
 */
function readAnswer(ending: Ending): Pick<Measurement, "answer" | "cause"> {
  if (ending.timedOut) return { answer: "timeout" };

  const lines = ending.stdout.split("\n").map((line) => line.trim());
  const answer = lines.map((line) => VERDICTS.find((word) => word === line)).findLast(Boolean);
  const fault = ending.signal ?? lines.find((line) => line.startsWith("(error"));
  if (answer !== undefined && fault === undefined) return { answer };

  const cause = excerpt(fault ?? `${ending.stdout} ${ending.stderr}`);
  return { answer: "error", cause: cause || "no output" };
}

export function excerpt(printed: string): string {
  return printed.replace(/\s+/g, " ").trim().slice(0, LONGEST_EXCERPT);
}
