import { expect, test } from "vitest";
import { Budget } from "../../src/logic/budget.js";
import { hasFunctionCall } from "../../src/logic/uninterpreted.js";
import { functionsPlugin } from "../../src/theories/functions/plugin.js";
import { testContext } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import { randomCase } from "./formulas.js";

const SATISFIABLE = seeds(40)
  .map((seed) => ({ seed, ...randomCase(new Random(seed)) }))
  .filter(({ script, expected }) => expected() && queryOf(script).assertions.some(hasFunctionCall));

// As a side condition, so that the backend does not answer in the plugin's place.
test.each(SATISFIABLE)("a formula with a small model gets one, seed $seed", async ({ script }) => {
  const query = queryOf(script);
  const context = { ...testContext(query, Budget.of(60_000)), isSubquery: true };
  expect((await functionsPlugin.solve(query, context)).answer, script).toBe("sat");
});
