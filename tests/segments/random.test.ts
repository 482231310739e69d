import { expect, test } from "vitest";
import { segmentsPlugin } from "../../src/theories/segments/plugin.js";
import { findModel } from "../support/oracle.js";
import { answerOf } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import { BOUNDS, randomScript, satisfiableScript } from "./formulas.js";

test.each(seeds(25))("what holds of a larger heap has a small model, seed %i", async (seed) => {
  const script = satisfiableScript(new Random(seed));
  expect(await answerOf(segmentsPlugin, queryOf(script), script), script).toBe("sat");
});

test.each(seeds(25))("a refuted formula has no model within the bounds, seed %i", async (seed) => {
  const script = randomScript(new Random(seed));
  const query = queryOf(script);
  const answer = await answerOf(segmentsPlugin, query, script);

  expect(["sat", "unsat"], script).toContain(answer);
  if (answer === "unsat") expect(findModel(query, BOUNDS), script).toBeUndefined();
});
