import { expect, test } from "vitest";
import { viewsPlugin } from "../../src/theories/blocks/views/plugin.js";
import { answerOf } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import { randomCase } from "./entailments.js";

test.each(seeds(4))("entailments between views agree with brute force, seed %i", async (seed) => {
  const { script, expected } = randomCase(new Random(seed));
  const answer = await answerOf(viewsPlugin, queryOf(script), script);

  expect(expected() ? ["sat"] : ["sat", "unsat"], script).toContain(answer);
});
