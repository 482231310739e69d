import { expect, test } from "vitest";
import { Budget } from "../../src/logic/budget.js";
import { CounterModelSearch } from "../../src/refute/search.js";
import { patternsPlugin } from "../../src/theories/patterns/plugin.js";
import { findModel } from "../support/oracle.js";
import { answerOf, testContext } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import { BOUNDS, Generator } from "./clauses.js";

/** Unfolding reaches larger heaps than the oracle does, and the evaluator judges what it finds. */
async function isSatisfiedByUnfolding(query) {
  const context = testContext(query, Budget.unlimited());
  const search = new CounterModelSearch(query, context);
  return (await context.budget.turn(60, (turn) => search.run(turn)))?.answer === "sat";
}

for (const data of [undefined, "Int", "Real"]) {
  test.each(seeds(20))(`clauses with ${data ?? "no"} data are decided, seed %i`, async (seed) => {
    const script = new Generator(new Random(seed), data).script();
    const query = queryOf(script);
    const answer = await answerOf(patternsPlugin, query, script);

    expect(["sat", "unsat"], script).toContain(answer);
    if (answer === "sat") return;

    expect(await isSatisfiedByUnfolding(query), script).toBe(false);
    if (data === undefined && seed % 4 === 0) {
      expect(findModel(query, BOUNDS), script).toBeUndefined();
    }
  });
}

test.each(seeds(15))("clauses with offsets get no wrong answer, seed %i", async (seed) => {
  const script = new Generator(new Random(seed), "Int", true).script();
  const query = queryOf(script);

  if ((await answerOf(patternsPlugin, query, script, 1000)) === "unsat") {
    expect(await isSatisfiedByUnfolding(query), script).toBe(false);
  }
});
