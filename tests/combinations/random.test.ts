import { expect, test } from "vitest";
import { combinationsPlugin } from "../../src/theories/combinations/plugin.js";
import { findModel } from "../support/oracle.js";
import { answerOf } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import { BOUNDS, randomScript } from "./formulas.js";

test.each(seeds(20))(
  "a refuted combination has no model within the bounds, seed %i",
  async (seed) => {
    const script = randomScript(new Random(seed));
    const query = queryOf(script);
    const answer = await answerOf(combinationsPlugin, query, script, 400);

    if (answer === "unsat") expect(findModel(query, BOUNDS), script).toBeUndefined();
  },
);
