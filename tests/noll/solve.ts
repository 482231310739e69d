import { nollPlugin } from "../../src/theories/noll/plugin.js";
import { Budget } from "../../src/logic/budget.js";
import { queryOf } from "../support/scripts.js";

/** The plugin's own verdict, with no backend and no other plugin to fall back on. */
export function solveInProcess(script: string, budget = Budget.of(20_000)) {
  const decide = () => Promise.reject(new Error("the pure part left the process"));
  return nollPlugin.solve(queryOf(script), { budget, decide });
}
