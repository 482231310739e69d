import { expect, test } from "vitest";
import { Budget } from "../../src/logic/budget.js";
import { hasSmallUnfolding } from "../../src/theories/osl/small-unfolding.js";
import { testContext } from "../support/plugins.js";
import { queryOf } from "../support/scripts.js";

const PREAMBLE = `
  (declare-sort L 0) (declare-heap (L L)) (declare-const x L) (declare-const y L)
  (define-fun-rec path ((a L) (b L) (n Int)) Bool
    (or (and (= a b) (= n 0) sep.emp)
        (exists ((u L) (k Int)) (and (= k (- n 1)) (<= 0 k) (sep (pto a u) (path u b k))))))
  (define-fun-rec endless ((a L)) Bool (exists ((u L)) (sep (pto a u) (endless u))))
  (define-fun-rec zero ((n Int)) Bool (or (and (= n 0) sep.emp) (zero n)))`;

test.each([
  ["(path x y 1000)", true],
  ["(and (distinct x y) (path x y 5))", true],
  ["(and (distinct x y) (sep (pto x y) (path x y 5)))", false],
  ["(and (= x (as sep.nil L)) (pto x y))", false],
  ["(endless x)", false],
  ["(zero 1)", false],
  ["(and (distinct x y) (or (= x y) (= y x)) sep.emp)", false],
])("%s has a small unfolding: %s", (formula, expected) => {
  const query = queryOf(`${PREAMBLE} (assert ${formula})`);
  const context = testContext(query, Budget.unlimited());
  expect(hasSmallUnfolding(context.problem, context)).toBe(expected);
});
