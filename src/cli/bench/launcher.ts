/**
 * Both ends of a launch. The launcher starts slsmt again on a node, which runs the solver under its
 * limit and prints the measurement. So no time in a queue is counted, and a launch that brings back
 * no measurement says nothing about the solver.
 */
import { accessSync, constants } from "node:fs";
import { reading } from "../file-errors.js";
import { writeLine } from "../output.js";
import { excerpt, type Measurement, measure, type Trial } from "./measurement.js";
import { runInGroup } from "./process-group.js";
import { asMeasurement, fieldsOf } from "./records.js";

export interface LaunchFailure {
  readonly failure: string;
}

/** The first word after `bench` on the node. It is not for users. */
export const ON_NODE = "--on-node";

/** A launcher may print lines of its own, and put a label before ours. */
const MARK = "slsmt-measurement ";

/** `launcher` ends with the words that start slsmt. */
export async function launch(
  launcher: readonly string[],
  path: string,
  { solver, timeout }: Trial,
): Promise<Measurement | LaunchFailure> {
  const job = [process.cwd(), String(timeout), path, ...solver].map(escapeWord);
  const ending = await runInGroup("launcher", [...launcher, "bench", ON_NODE, ...job], 0);

  const reports = ending.stdout.split("\n").filter((line) => line.includes(MARK));
  if (reports.length > 1) return { failure: `it ran ${reports.length} copies; ask for one task` };

  const measurement = reports
    .map((line) => asMeasurement(fieldsOf(line.slice(line.indexOf(MARK) + MARK.length))))
    .at(0);

  // A scheduler cancels a job with SIGTERM to each process, which may reach the solver first.
  const wasCancelled = ending.exitCode !== 0 && measurement?.cause === "SIGTERM";
  if (measurement !== undefined && !wasCancelled) return measurement;

  const status = ending.signal ?? `exit code ${ending.exitCode}`;
  const lastLines = (ending.stderr || ending.stdout).trim().split("\n").slice(-2).join(" ");
  return { failure: `${status}: ${excerpt(lastLines) || "no output"}` };
}

/** Gives the exit code. */
export async function measureOnNode(job: readonly string[]): Promise<number> {
  const [folder, timeout, path, ...solver] = job.map(decodeURIComponent);

  // A node that lacks the files must not look like a solver that fails on them.
  reading(folder, () => process.chdir(folder));
  reading(path, () => accessSync(path, constants.R_OK));

  const measurement = await measure(path, { solver, timeout: Number(timeout) });
  writeLine("stdout", MARK + JSON.stringify(measurement));
  return 0;
}

/** Some launchers, such as ssh, hand their words to a shell. */
function escapeWord(word: string): string {
  return word.replace(/[^\w./-]+/g, (text) => {
    return Buffer.from(text).toString("hex").replace(/../g, "%$&");
  });
}
