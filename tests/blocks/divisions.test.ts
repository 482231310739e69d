import { expect, test } from "vitest";
import { blocksPlugin } from "../../src/theories/blocks/plugin.js";
import { answerOf } from "../support/plugins.js";
import { queryOf } from "../support/scripts.js";

const LISTS = `
  (declare-heap (Int Int)) (declare-const a Int)
  (define-fun-rec padded ((x Int) (y Int) (pad Int)) Bool
    (or (and (= x y) sep.emp)
        (exists ((s Int))
          (and (<= (+ pad 2) s (+ pad 2))
               (sep (pto x (- s pad)) (blk (+ x 1) (+ x s)) (padded (+ x s) y pad))))))
  (define-fun-rec twos ((x Int) (y Int)) Bool
    (or (and (= x y) sep.emp) (sep (pto x 0) (pto (+ x 1) 0) (twos (+ x 2) y))))
  (define-fun-rec fours ((x Int) (y Int)) Bool
    (or (and (= x y) sep.emp) (sep (pto x 0) (blk (+ x 1) (+ x 4)) (fours (+ x 4) y))))`;

// The lists are too long for the evaluator to catch a false counter-model.
test.each([
  ["(padded a (+ a 40000) 0)", "(padded a (+ a 40000) 2)"],
  ["(sep (twos a (+ a 40002)) (blk (+ a 40002) (+ a 40004)))", "(fours a (+ a 40004))"],
])("other chunks of the same cells are no counter-model: %s entails %s", async (left, right) => {
  const script = `${LISTS} (assert ${left}) (assert (not ${right}))`;
  expect(await answerOf(blocksPlugin, queryOf(script), script)).not.toBe("sat");
});
