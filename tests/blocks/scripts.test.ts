import { expect, test } from "vitest";
import { blocksPlugin } from "../../src/theories/blocks/plugin.js";
import { answerOf } from "../support/plugins.js";
import { queryOf, responses } from "../support/scripts.js";

const HEAP = "(declare-heap (Int Int)) (declare-const a Int) (declare-const b Int)";

/** Free and busy chunks of 3 or 4 cells take turns. */
const ALTERNATING = `
  (define-fun-rec list ((x Int) (was Int) (y Int) (last Int)) Bool
    (or (and (= x y) (= was last) sep.emp)
        (exists ((w Int) (flag Int))
          (and (< x y) (<= 3 (- w x) 4) (or (= flag 0) (= flag 1)) (distinct flag was)
               (sep (pto x (- w x)) (pto (+ x 1) flag) (blk (+ x 2) w) (list w flag y last))))))`;

/** Each chunk holds its size at both ends. */
const TAGGED = `
  (define-fun-rec list ((x Int) (y Int)) Bool
    (ite (= x y) sep.emp
      (exists ((s Int))
        (sep (pto x s) (blk (+ x 1) (+ x s (- 1))) (pto (+ x s (- 1)) s) (list (+ x s) y)))))`;

test.each([
  [ALTERNATING, "(list a 0 (+ a 8) 0)", "false", "sat"],
  [ALTERNATING, "(list a 0 (+ a 10) 0)", "false", "unsat"],
  [ALTERNATING, "(sep (list a 0 b 1) (list b 1 99 0))", "(list a 0 99 0)", "unsat"],
  [ALTERNATING, "(sep (list a 0 b 1) (list b 0 99 0))", "(list a 0 99 0)", "sat"],
  [
    TAGGED,
    "(and (< a b) (list a b))",
    "(exists ((s Int)) (sep (pto (- b 1) s) (list a (- b s)) (blk (- b s) (- b 1))))",
    "unsat",
  ],
  [TAGGED, "(sep (pto a 9) (blk (+ a 1) (+ a 9)))", "(list a (+ a 9))", "sat"],
  ["", "(and (< a (as nil Int) b) (blk a b))", "false", "unsat"],
  ["", "(sep (blk a b) true)", "(blk a b)", "sat"],
  ["", "(and (= a 0) (< 5 b 7) (sep (blk a 4) (pto 3 0) (blk b 9)))", "false", "unsat"],
])("%#: %s %s entails %s", async (definition, left, right, expected) => {
  const script = `${HEAP} ${definition} (assert ${left}) (assert (not ${right}))`;
  expect(await answerOf(blocksPlugin, queryOf(script), script)).toBe(expected);
});

test("a gigabyte has a short model, which is checked", async () => {
  const [answer, evidence, model] = await responses(`${HEAP}
    (assert (and (= a 8) (blk a 1000000000))) (assert (not (sep (pto 500 0) true)))
    (check-sat) (get-info :evidence) (get-model)`);

  expect([answer, evidence]).toEqual(["sat", "(:evidence model)"]);
  expect(model).toMatch(/\(sep \(pto 500 .*\) \(blk 8 500\) \(blk 501 1000000000\)\)/);
});

test("a read past the end of an array has a counter-model", async () => {
  const printed = await responses(`${HEAP}
    (assert (and (< 1 b) (sep.each ((i Int)) (and (<= 0 i) (< i b)) (pto (+ a i) i))))
    (assert (not (sep (pto (+ a b) b) true))) (check-sat) (get-info :evidence)`);
  expect(printed).toEqual(["sat", "(:evidence model)"]);
});

test.each([
  ["(declare-heap (Int Int) (Int Bool)) (assert (blk 1 2))", "one layer"],
  ["(declare-heap (Int Int)) (assert (blk true false))", "integers or bit-vectors"],
  ["(declare-heap (Int Int)) (assert (sep.each ((i Int)) (pto i i) sep.emp))", "must be pure"],
  ["(assert (sep.each ((i Int)) true true))", "needs a heap"],
])("%s is an error", async (script, cause) => {
  expect(await responses(script)).toEqual([expect.stringContaining(cause)]);
});
