// Runs one plugin alone, so that no other can answer in its place.
import { expect } from "vitest";
import { checkModel } from "../../src/evidence/evaluator.js";
import { Definitions } from "../../src/heap/definitions.js";
import { Budget } from "../../src/logic/budget.js";
import { contextFor } from "../../src/session/dispatch.js";
import { sharedBackend } from "./scripts.js";

export function testContext(query, budget, settings = { bagReduction: "lia" }) {
  const reportFault = (description) => expect.fail(description);
  const environment = {
    backend: sharedBackend(),
    definitions: new Definitions(),
    settings,
    reportFault,
  };
  return contextFor(query, environment, budget);
}

/** Resumes a postponed search, so that the verdict does not depend on the length of a first turn. */
export async function solveToTheEnd(plugin, query, context) {
  let verdict = await plugin.solve(query, context);
  while (verdict.resume !== undefined) verdict = await verdict.resume(context.budget);
  return verdict;
}

/** The plugin's answer, or `timeout`. The evaluator must accept a model. */
export async function answerOf(plugin, query, script, milliseconds = 20_000) {
  const context = testContext(query, Budget.unlimited());
  const verdict = await context.budget.turn(milliseconds, (budget) => {
    return solveToTheEnd(plugin, query, { ...context, budget });
  });

  if (verdict?.answer === "sat") {
    const model = await verdict.model(context.budget);
    const check = await checkModel(query.assertions, { ...context, model, layers: query.layers });
    expect(check.outcome, script).not.toBe("fails");
  }
  return verdict?.answer ?? "timeout";
}

/** The plugin's own verdict, with no backend and no other plugin to fall back on. */
export function solveAlone(plugin, query, budget = Budget.of(20_000)) {
  const decide = () => Promise.reject(new Error("the pure part left the process"));
  const refuse = () => Promise.reject(new Error("the plugin asked another"));
  return plugin.solve(query, { ...testContext(query, budget), decide, solve: refuse });
}
