import { expect, test } from "vitest";
import { inferInvariants } from "../../src/analysis/invariants/inference.js";
import { checkModel } from "../../src/evidence/evaluator.js";
import { unfoldingPlugin } from "../../src/theories/unfolding/plugin.js";
import { UnfoldingSearch } from "../../src/theories/unfolding/search.js";
import { findModel } from "../support/oracle.js";
import { solveToTheEnd } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { DEFINITIONS } from "./definitions.js";
import { BAG_BOUNDS, BOUNDS, problemOf, randomBagScript, randomScript } from "./systems.js";

/** The plugin's answer, once the evaluator has found no fault in its model. */
async function solve(script, milliseconds = 20_000) {
  const { query, context, budget } = problemOf(script);
  const verdict = await budget.turn(milliseconds, (turn) => {
    return solveToTheEnd(unfoldingPlugin, query, { ...context, budget: turn });
  });
  if (verdict?.answer !== "sat") return verdict?.answer ?? "unknown";

  const evaluation = { model: await verdict.model(budget), ...query, decide: context.decide };
  const check = await budget.turn(milliseconds, (turn) => {
    return checkModel(query.assertions, { ...evaluation, budget: turn });
  });
  expect(check?.outcome, script).not.toBe("fails");
  return "sat";
}

test.each([
  ["(sorted x 40 0 40)", "sat"],
  ["(sorted x 12 0 11)", "unsat"],
  ["(balanced x 12 5)", "sat"],
  ["(balanced x 11 5)", "unsat"],
  ["(tree x 7 3)", "sat"],
  ["(tree x 8 3)", "unsat"],
  ["(avl x B 5)", "sat"],
  ["(and (avl x B h) (= (bag.card B) 3))", "sat"],
  ["(and (avl x B h) (> h (bag.card B)))", "unsat"],
  ["(and (avl x B 2) (= B (bag 1 2)))", "unsat"],
  ["(sep (tree x n h) (sorted x 1 0 k))", "unsat"],
  ["(or (pairs x 4 k) (sep (pairs x 5 k) true))", "sat"],
])("%s is %s", async (formula, expected) => {
  expect(await solve(`${DEFINITIONS} (assert ${formula})`)).toBe(expected);
});

test("the search gives each derivation once, and then says that there is no other", async () => {
  const { left, system, context, budget } = problemOf(`${DEFINITIONS} (assert (tree x 4 h))`);
  const invariants = await inferInvariants(system, context.decide, context);
  const search = new UnfoldingSearch({ left, system }, invariants, context.decide, budget);

  const binaryTreesOfFourNodes = 14;
  for (let count = 0; count < binaryTreesOfFourNodes; count++) {
    expect(await search.next(budget)).toHaveProperty("heap.atoms.length", 4);
  }
  expect((await search.next(budget)).answer).toBe("unsat");
});

async function expectNoMissedModel(script, bounds) {
  const answer = await solve(script, 3000);
  if (answer === "sat") return;

  expect(findModel(problemOf(script).query, bounds), `${answer} for ${script}`).toBeUndefined();
}

test.each(seeds(20))("random system %i agrees with brute force", async (seed) => {
  await expectNoMissedModel(randomScript(new Random(seed)), BOUNDS);
});

test.each(seeds(6))("random list of bags %i agrees with brute force", async (seed) => {
  await expectNoMissedModel(randomBagScript(new Random(seed)), BAG_BOUNDS);
});
