// Saves a proof and its problem, and replays them as `slsmt check` does.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { replay } from "../../../src/cli/check.js";
import { DEFAULT_OPTIONS } from "../../../src/session/options.js";
import { sharedBackend } from "../../support/scripts.js";

const OPTIONS = { ...DEFAULT_OPTIONS, slComp: true, timeout: 10_000 };

/** The reason for refusing the proof, unless that is the time limit. */
export async function refusalOf(problem: string, proof: string) {
  const folder = mkdtempSync(join(tmpdir(), "slsmt-fuzz-"));
  const paths = [join(folder, "problem.smt2"), join(folder, "proof")];

  try {
    [problem, proof].forEach((text, at) => writeFileSync(paths[at], text));
    const { isAccepted, explanation } = await replay(...paths, OPTIONS, sharedBackend());
    return isAccepted || /time limit/.test(explanation) ? undefined : explanation;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
