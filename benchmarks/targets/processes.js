// Runs and times the processes that are compared.
import { spawnSync } from "node:child_process";
import { closeSync, mkdirSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

const manifest = JSON.parse(readFileSync(`${ROOT}package.json`, "utf8"));
export const SLSMT = [process.execPath, `${ROOT}${manifest.bin.slsmt}`];

const SCRATCH = `${ROOT}.cache/benchmark`;
const LONGEST_SCRIPT_MILLISECONDS = 120_000;

export function median(values) {
  const sorted = values.toSorted((first, second) => first - second);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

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
export function runScript(command, path, repeats) {
  const runs = Array.from({ length: repeats }, () => {
    const input = openSync(path, "r");
    const result = run(command, { stdio: [input], timeout: LONGEST_SCRIPT_MILLISECONDS });
    closeSync(input);

    if (result.status === 0) return result;
    const cause = /\(error.*/.exec(result.stdout)?.[0] ?? result.stderr;
    throw new Error(`${command.join(" ")} failed on ${path}: ${cause}`);
  });

  return runs.sort((first, second) => first.seconds - second.seconds)[repeats >> 1];
}

export function showTime(seconds) {
  if (seconds >= 1) return `${seconds.toFixed(1)} s`;
  return `${seconds >= 0.01 ? Math.round(seconds * 1000) : (seconds * 1000).toFixed(2)} ms`;
}

/** "1.5 × `node -e 0` (60 ms, 40 ms)" */
export function showRatio(seconds, baseline, name) {
  const ratio = Number((seconds / baseline).toPrecision(2));
  return `${ratio} × ${name} (${showTime(seconds)}, ${showTime(baseline)})`;
}
