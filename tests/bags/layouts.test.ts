import { expect, test } from "vitest";
import { Budget } from "../../src/logic/budget.js";
import { boundedLayout } from "../../src/theories/collections/exact-layouts.js";
import { Reduction } from "../../src/theories/collections/reduction.js";
import { queryOf, sharedBackend } from "../support/scripts.js";

async function answerWithBoundedLayout(script) {
  const budget = Budget.of(30_000);
  const reduction = new Reduction(queryOf(script).assertions, { bagReduction: "uflia" }, budget);
  const { formulas, remainders } = reduction.reduce(true);

  const layouts = remainders.flatMap((remainder) => boundedLayout(remainder, budget).formulas);
  return (await sharedBackend().check([...formulas, ...layouts], budget)).answer;
}

test.each([
  ["Bag", "bag.card", "bag.union_max"],
  ["Set", "set.card", "set.union"],
])("the sufficient number of regions decides sizes in a %s sort", async (sort, size, union) => {
  const withUnionOf = (total) => `
    (declare-const A (${sort} Int)) (declare-const B (${sort} Int)) (declare-const C (${sort} Int))
    (assert (= (${size} A) (${size} B) (${size} C) 1000))
    (assert (= (${size} (${union} A (${union} B C))) ${total}))`;

  expect(await answerWithBoundedLayout(withUnionOf(3000))).toBe("sat");
  expect(await answerWithBoundedLayout(withUnionOf(3001))).toBe("unsat");
});
