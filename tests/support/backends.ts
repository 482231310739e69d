import { findOnPath } from "../../src/backend/programs.js";

/** The backends to test. Says which are skipped because their program is not installed. */
export function availableBackends(): ("embedded" | "z3" | "cvc5")[] {
  const installed = (["z3", "cvc5"] as const).filter((name) => {
    const isInstalled = findOnPath(name) !== undefined;
    if (!isInstalled) process.stderr.write(`Skipping the tests of ${name}: it is not on PATH.\n`);
    return isInstalled;
  });
  return ["embedded", ...installed];
}
