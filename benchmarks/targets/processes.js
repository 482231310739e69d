// Runs and times the processes that are compared.
import { spawnSync } from "node:child_process";
import { closeSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { ROOT } from "../program.js";

export const SCRATCH = `${ROOT}.cache/benchmark`;
const LONGEST_SCRIPT_MILLISECONDS = 120_000;

/** Gives the file's path. */
export function saveScript(name, text) {
  mkdirSync(SCRATCH, { recursive: true });
  writeFileSync(`${SCRATCH}/${name}.smt2`, text);
  return `${SCRATCH}/${name}.smt2`;
}

export function run([program, ...operands], options = {}) {
  const started = performance.now();
  const result = spawnSync(program, operands, {
    encoding: "utf8",
    maxBuffer: Infinity,
    ...options,
  });

  if (result.error) throw result.error;
  return { ...result, seconds: (performance.now() - started) / 1000 };
}

/** The run of median time, with the script on standard input. A failed run has no valid time. */
export function runScript(command, path, repeats, timeout = LONGEST_SCRIPT_MILLISECONDS) {
  const runs = Array.from({ length: repeats }, () => {
    const input = openSync(path, "r");
    const result = run(command, { stdio: [input], timeout });
    closeSync(input);

    if (result.status === 0) return result;
    const cause = /\(error.*/.exec(result.stdout)?.[0] ?? result.stderr;
    throw new Error(`${command.join(" ")} failed on ${path}: ${cause}`);
  });

  return runs.sort((first, second) => first.seconds - second.seconds)[repeats >> 1];
}
