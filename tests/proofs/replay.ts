import { readdirSync, readFileSync } from "node:fs";
import { Definitions } from "../../src/heap/definitions.js";
import { Budget } from "../../src/logic/budget.js";
import { DEFAULT_OPTIONS } from "../../src/session/options.js";
import { replaySaved } from "../../src/session/saved-proof.js";
import { queryOf, sharedBackend } from "../support/scripts.js";

export const FOLDER = "tests/proofs/version-1";

/** Problems, and what a release printed for them. These proofs are never to be regenerated. */
export function savedIn(folder: string) {
  return readdirSync(folder)
    .filter((file) => file.endsWith(".smt2"))
    .map((file) => ({
      name: file.replace(".smt2", ""),
      problem: readFileSync(`${folder}/${file}`, "utf8"),
      proof: readFileSync(`${folder}/${file.replace(".smt2", ".proof")}`, "utf8"),
    }));
}

export const SAVED = savedIn(FOLDER);

/** Gives `accepted`, or the reason for refusing a proof of this script's assertions. */
export function checkerOf(script: string) {
  const query = queryOf(script);
  const reportFault = (description) => {
    throw new Error(description);
  };
  const environment = {
    backend: sharedBackend(),
    definitions: new Definitions(),
    settings: DEFAULT_OPTIONS,
    reportFault,
  };

  return async (proof: string) => {
    const outcome = await replaySaved(proof, query, environment, Budget.unlimited());
    return outcome.isAccepted ? "accepted" : outcome.explanation;
  };
}
