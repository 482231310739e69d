// Runs the plugin alone, so that no other one answers for it.
import { Definitions } from "../../src/heap/definitions.js";
import { Budget } from "../../src/logic/budget.js";
import { GiveUp } from "../../src/logic/verdict.js";
import { contextFor } from "../../src/session/dispatch.js";
import { booleanPlugin } from "../../src/theories/boolean/plugin.js";
import { queryOf, sharedBackend } from "../support/scripts.js";

export async function solve(script: string, milliseconds = 20_000) {
  const query = queryOf(script);
  const environment = {
    backend: sharedBackend(),
    definitions: new Definitions(),
    settings: { bagReduction: "lia" },
    reportFault: (description) => {
      throw new Error(description);
    },
  };
  const context = contextFor(query, environment, Budget.of(milliseconds));

  try {
    return { query, context, verdict: await booleanPlugin.solve(query, context) };
  } catch (error) {
    if (!(error instanceof GiveUp)) throw error;
    return { query, context, verdict: { answer: "unknown", reason: error.reason } };
  }
}
