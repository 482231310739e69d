// Arrays, blocks and lists at 64-bit addresses, each with a near miss that only wrapping or a mask makes.
import { expect, test } from "vitest";
import { responses } from "../support/scripts.js";

const PREAMBLE = `(define-sort W () (_ BitVec 64)) (declare-heap (W W)) (assert (= (as nil W) #0))
  (define-fun-rec bytes ((p W) (n W)) Bool (ite (= n #0) sep.emp
    (exists ((v W)) (sep (pto p v) (bytes (bvadd p #1) (bvsub n #1))))))
  (define-fun-rec words ((p W) (n W)) Bool (ite (= n #0) sep.emp
    (exists ((v W)) (sep (pto p v) (words (bvadd p #8) (bvsub n #1))))))
  (define-fun-rec span ((p W) (e W)) Bool (or (and (= p e) sep.emp)
    (exists ((v W)) (and (bvult p e) (sep (pto p v) (span (bvadd p #1) e))))))
  (define-fun-rec chunks ((x W) (y W)) Bool (or (and (= x y) sep.emp)
    (exists ((s W)) (and (bvuge s #2) (sep (pto x s) (blk (bvadd x #1) (bvadd x s)) (chunks (bvadd x s) y))))))
  (define-fun-rec xored ((p W) (x W) (l W) (y W)) Bool (or (and (= x y) (= p l) sep.emp)
    (exists ((n W)) (sep (pto x (bvxor p n)) (xored x n l y)))))
  (declare-const a W) (declare-const b W) (declare-const i W) (declare-const n W)`;

async function ask(command) {
  const script = `${PREAMBLE} ${command}`.replace(/#(\d+)/g, "(_ bv$1 64)");
  const answer = (await responses(script)).join(" ");
  return answer.replace(/#b[01]{64}|#x\w{16}/g, (word) => `#${BigInt(`0${word.slice(1)}`)}`);
}

const cellAt = (address) => `(exists ((w W)) (sep (pto ${address} w) true))`;
const TOP = "(sep.each ((k W)) (bvugt k (bvnot #3)) (pto k #0))";
const ALIGNED = cellAt("(bvand (bvadd a #15) (bvnot #15))");

test.each([
  ["(and (bvugt (bvsub b a) #15) (blk a b))", ALIGNED, "valid"],
  ["(and (bvuge (bvsub b a) #15) (blk a b))", ALIGNED, "invalid"],
  ["(blk a (bvadd a #1000000))", cellAt("(bvadd a #1000000)"), "invalid"],
  ["(bytes a #300)", cellAt("(bvadd a #299)"), "valid"],
  ["(bytes a #300)", cellAt("(bvadd a #300)"), "invalid"],
  ["(sep (bytes a i) (bytes (bvadd a i) n))", "(bytes a (bvadd n i))", "valid"],
  ["(blk a b)", "(bytes a (bvsub b a))", "valid"],
  ["(and (distinct n #0) (bytes a n))", "(blk a (bvadd a n))", "invalid"],
  ["(and (bvult i n) (words a n))", cellAt("(bvadd a (bvshl i #3))"), "valid"],
  ["(and (bvult i n) (words a n))", cellAt("(bvadd a (bvshl i #2))"), "invalid"],
  ["(blk a b)", "(span a b)", "valid"],
  ["(sep (span a i) (span i b))", "(span a b)", "valid"],
  ["(sep (chunks a i) (chunks i b))", "(chunks a b)", "valid"],
  [
    "(sep (chunks a b) (pto b n) (blk (bvadd b #1) (bvadd b n #1)))",
    "(chunks a (bvadd b n))",
    "invalid",
  ],
  [TOP, "false", "invalid"],
  [TOP, cellAt("(bvnot #0)"), "valid"],
  ["(xored a b i n)", "(xored n i b a)", "valid"],
])("%s entails %s: %s", async (left, right, expected) => {
  expect(await ask(`(check-entail ${left} ${right})`)).toBe(expected);
});

test("abduction asks only for the missing end of a block", async () => {
  const answer = await ask("(get-biabduct M F (blk a (bvadd a #16)) (blk a (bvadd a #32)))");
  expect(answer).toContain("(define-fun M () Bool (blk (bvadd a #16) (bvadd a #32)))");
});

test("a frame has the rest of an array as calls", async () => {
  const frame = await ask("(get-frame F (words a #512) (exists ((w W)) (pto (bvadd a #80) w)))");
  expect(frame).toContain("(sep (words a #10) (words (bvadd a #88) #501))");
});
