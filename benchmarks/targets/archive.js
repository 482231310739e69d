// Packs the competition archive, and unpacks it as StarExec would.
import { mkdirSync, rmSync } from "node:fs";
import { ROOT } from "../program.js";
import { run, SCRATCH } from "./processes.js";

function runOrThrow(command) {
  const { status, stderr } = run(command, { cwd: ROOT });
  if (status !== 0) throw new Error(`${command.join(" ")} failed: ${stderr}`);
}

/** Gives the command that solves a file. */
export function unpackArchive() {
  const folder = `${SCRATCH}/archive`;
  const archive = `${folder}/slsmt.tgz`;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });

  runOrThrow([process.execPath, "scripts/sl-comp/package.js", "--output", archive]);
  runOrThrow(["tar", "-xzf", archive, "-C", folder]);
  return [`${folder}/bin/starexec_run_default`];
}
