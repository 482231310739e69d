// What a verifier asks about its own array predicates.
import { expect, test } from "vitest";
import { responses } from "../support/scripts.js";

const PREAMBLE = `(declare-heap (Int Int))
  (define-fun-rec bytes ((p Int) (n Int)) Bool (or (and (= n 0) sep.emp)
    (exists ((v Int)) (and (> n 0) (sep (pto p v) (bytes (+ p 1) (- n 1)))))))
  (define-fun-rec downwards ((p Int) (n Int)) Bool
    (ite (<= n 0) sep.emp (exists ((v Int)) (sep (pto (+ p n (- 1)) v) (downwards p (- n 1))))))
  (define-fun-rec owned ((S (Set Int))) Bool (or (and (= S (as set.empty (Set Int))) sep.emp)
    (exists ((x Int) (T (Set Int))) (and (= S (set.insert x T)) (sep (pto x 0) (owned T))))))
  (declare-const a Int) (declare-const b Int) (declare-const n Int) (declare-const S (Set Int))`;

const ask = async (command) => (await responses(`${PREAMBLE} ${command}`)).join(" ");
const cellAt = (address) => `(exists ((w Int)) (sep (pto ${address} w) true))`;

test.each([
  ["(bytes a 300)", cellAt("(+ a 299)"), "valid"],
  ["(bytes a 300)", cellAt("(+ a 300)"), "invalid"],
  ["(bytes a n)", "(downwards a n)", "valid"],
  ["(downwards a n)", "(bytes a n)", "invalid"],
  ["(sep (bytes a n) (bytes (+ a n) 5))", "(exists ((m Int)) (bytes a m))", "valid"],
  ["(and (set.member a S) (owned S))", "(sep (pto a 0) true)", "valid"],
])("%s entails %s: %s", async (left, right, expected) => {
  expect(await ask(`(check-entail ${left} ${right})`)).toBe(expected);
});

test("a frame has the rest of a block as blocks", async () => {
  const frame = await ask("(get-frame F (blk a (+ a 1000000)) (blk (+ a 8) (+ a 16)))");
  expect(frame).toContain("(sep (blk a (+ a 8)) (blk (+ a 16) (+ a 1000000)))");
});

test("abduction asks only for the missing end", async () => {
  const answer = await ask("(get-biabduct M F (blk a (+ a 10)) (blk a (+ a 20)))");
  expect(answer).toContain("(define-fun M () Bool (blk (+ a 10) (+ a 20)))");
});
