import type { Budget } from "../../src/logic/budget.js";
import { nollPlugin } from "../../src/theories/noll/plugin.js";
import { solveAlone } from "../support/plugins.js";
import { queryOf } from "../support/scripts.js";

export function solveInProcess(script: string, budget?: Budget) {
  return solveAlone(nollPlugin, queryOf(script), budget);
}
