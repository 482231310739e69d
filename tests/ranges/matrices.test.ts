// Ranges with several indices, ranges of rows, and ranges in an overlay.
import { expect, test } from "vitest";
import { responses } from "../support/scripts.js";

const CONSTANTS = `(declare-const a Int) (declare-const n Int) (declare-const x Int) (declare-const y Int)
  (define-fun inside () Bool (and (<= 0 x) (< x n) (<= 0 y) (< y 16)))`;

const MATRICES = `(declare-heap (Int Int)) ${CONSTANTS}
  (define-fun matrix ((a Int) (n Int)) Bool (sep.each ((i Int) (j Int)) (and (<= 0 i) (< i n) (<= 0 j) (< j 16))
    (exists ((w Int)) (pto (+ a (* 16 i) j) w))))
  (define-fun rows ((a Int) (n Int)) Bool (sep.each ((i Int)) (and (<= 0 i) (< i n))
    (blk (+ a (* 16 i)) (+ a (* 16 i) 16))))`;

const cellAt = (address) => `(exists ((w Int)) (sep (pto ${address} w) true))`;

test.each([
  ["(and (= n 2) (matrix a n))", cellAt("(+ a 31)"), "valid"],
  ["(and (= n 2) (matrix a n))", cellAt("(+ a 32)"), "invalid"],
  ["(blk a (+ a (* 16 n)))", "(matrix a n)", "valid"],
])("%s entails %s: %s", async (left, right, expected) => {
  expect(await responses(`${MATRICES} (check-entail ${left} ${right})`)).toEqual([expected]);
});

test.each(["matrix", "rows"])("a cell goes out of %s and back", async (name) => {
  const cell = (content) => `(pto (+ a (* 16 x) y) ${content})`;
  const whole = `(${name} a n)`;
  const frame = await responses(
    `${MATRICES} (get-frame F (and inside ${whole}) (exists ((w Int)) ${cell("w")}))`,
  );

  const back = `(check-entail (sep (F 0) ${cell(1)}) ${whole})`;
  expect(await responses(`${MATRICES} ${frame.join(" ")} ${back}`)).toEqual(["valid"]);
});

const OVERLAY = `(declare-heap (Int Int) (Int Bool)) ${CONSTANTS}
  (define-fun zeroes ((l Int) (h Int)) Bool (sep.each ((i Int)) (and (<= l i) (< i h)) (pto (+ a i) 0)))
  (define-fun marks ((l Int) (h Int)) Bool (sep.each ((i Int)) (and (<= l i) (< i h))
    (exists ((b Bool)) (pto (+ a i) b))))`;
const BOTH = "(wsep (zeroes 0 n) (marks 0 n))";

test.each([
  [BOTH, "(wsep (pto (+ a x) 0) true)", "valid"],
  [BOTH, "(sep (pto (+ a x) 0) true)", "invalid"],
  [BOTH, "false", "invalid"],
  ["(wsep (zeroes 0 n) (sep (marks 0 x) (pto (+ a x) true) (marks (+ x 1) n)))", BOTH, "valid"],
])("%s entails %s: %s", async (left, right, expected) => {
  const script = `${OVERLAY} (check-entail (and inside ${left}) ${right})`;
  expect(await responses(script)).toEqual([expected]);
});
