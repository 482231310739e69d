import { expect, test } from "vitest";
import { Budget } from "../../src/logic/budget.js";
import { boundedDistribution } from "../../src/theories/collections/exact-distributions.js";
import { Reduction } from "../../src/theories/collections/reduction.js";
import { queryOf, sharedBackend } from "../support/scripts.js";

async function answerWithBoundedDistribution(script) {
  const budget = Budget.of(30_000);
  const reduction = new Reduction(queryOf(script).assertions, { bagReduction: "uflia" }, budget);
  const { formulas, remainders } = reduction.reduce(true);

  const distributions = remainders.flatMap(
    (remainder) => boundedDistribution(remainder, budget).formulas,
  );
  return (await sharedBackend().check([...formulas, ...distributions], budget)).answer;
}

test.each([
  ["Bag", "bag.card", "bag.union_max"],
  ["Set", "set.card", "set.union"],
])("the sufficient number of regions decides sizes in a %s sort", async (sort, size, union) => {
  const withUnionOf = (total) => `
    (declare-const A (${sort} Int)) (declare-const B (${sort} Int)) (declare-const C (${sort} Int))
    (assert (= (${size} A) (${size} B) (${size} C) 1000))
    (assert (= (${size} (${union} A (${union} B C))) ${total}))`;

  expect(await answerWithBoundedDistribution(withUnionOf(3000))).toBe("sat");
  expect(await answerWithBoundedDistribution(withUnionOf(3001))).toBe("unsat");
});
