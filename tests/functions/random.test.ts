import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { Budget } from "../../src/logic/budget.js";
import { hasFunctionCall } from "../../src/logic/uninterpreted.js";
import { functionsPlugin } from "../../src/theories/functions/plugin.js";
import { testContext } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import { randomCase } from "./formulas.js";

const CASES = seeds(30)
  .map((seed) => ({ seed, ...randomCase(new Random(seed)) }))
  .filter(({ script }) => queryOf(script).assertions.some(hasFunctionCall));

/** As a side condition, so that the backend does not answer in the plugin's place. */
async function answerTo(script) {
  const query = queryOf(script);
  const context = { ...testContext(query, Budget.of(60_000)), isSubquery: true };
  return (await functionsPlugin.solve(query, context)).answer;
}

test.each(CASES.filter(({ expected }) => expected()))(
  "a formula with a small model gets one, seed $seed",
  async ({ script }) => {
    expect(await answerTo(script), script).toBe("sat");
  },
);

// Where brute force has no model, cvc5 may have a larger one, or a refutation.
test.for(CASES.filter(({ expected }) => !expected()))(
  "cvc5 does not disagree, seed $seed",
  async ({ script }, { skip }) => {
    const input = `(set-logic ALL) ${script} (check-sat)`;
    const flags = ["--lang=smt2", "--fmf-fun", "--tlimit=1000"];
    const theirs = spawnSync("cvc5", flags, {
      input,
      encoding: "utf8",
      timeout: 5000,
    }).stdout?.trim();
    if (theirs !== "sat" && theirs !== "unsat") skip();

    expect([theirs, "unknown"], script).toContain(await answerTo(script));
  },
);
