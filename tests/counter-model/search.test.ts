import { expect, test } from "vitest";
import { outcomeOf, searchFor } from "./solve.js";

const PREAMBLE = `
  (declare-sort L 0)
  (declare-datatypes ((Cell 0)) (((cell (next L) (key Int)) (fork (left L) (right L)))))
  (declare-heap (L Cell))
  (declare-const x L) (declare-const y L) (declare-const z L)
  (declare-const n Int) (declare-const m Int) (declare-const B (Bag Int))
  (define-fun-rec ls ((a L) (b L)) Bool
    (or (and (= a b) emp)
        (exists ((u L) (k Int)) (and (distinct a b) (sep (pto a (cell u k)) (ls u b))))))
  (define-fun-rec long ((a L) (b L) (n Int)) Bool
    (or (and (= a b) (= n 0) emp)
        (exists ((u L) (k Int)) (sep (pto a (cell u k)) (long u b (- n 1))))))
  (define-fun-rec rising ((a L) (low Int)) Bool
    (or (and (= a nil) emp)
        (exists ((u L) (k Int)) (and (<= low k) (sep (pto a (cell u k)) (rising u k))))))
  (define-fun-rec strict ((a L) (low Int)) Bool
    (or (and (= a nil) emp)
        (exists ((u L) (k Int)) (and (<= low k) (sep (pto a (cell u k)) (strict u (+ k 1)))))))
  (define-fun-rec keys ((a L) (B (Bag Int))) Bool
    (or (and (= a nil) (= B (as bag.empty (Bag Int))) emp)
        (exists ((u L) (k Int) (C (Bag Int)))
          (and (= B (bag.union_disjoint (bag k 1) C)) (sep (pto a (cell u k)) (keys u C))))))
  (define-fun-rec tree ((a L) (n Int) (h Int)) Bool
    (or (and (= a nil) (= n 0) (= h 0) emp)
        (exists ((l L) (r L) (i Int) (j Int) (c Int) (d Int))
          (and (= n (+ i j 1)) (= h (+ 1 (max c d)))
               (sep (pto a (fork l r)) (tree l i c) (tree r j d))))))`;

const entailment = (left, right) => `${PREAMBLE} (assert ${left}) (assert (not ${right}))`;
const refute = (left, right, time?) => outcomeOf(searchFor(entailment(left, right)).search, time);

test.each([
  ["aliasing", "(sep (ls x y) (ls y z))", "(ls x z)", 2],
  ["data", "(rising x n)", "(strict x n)", 2],
  ["bags", "(keys x B)", "(and (keys x B) (< (bag.count n B) 2))", 2],
  ["an open heap", "(sep (ls x y) true)", "(ls x y)", 1],
  ["a wand", "(ls x y)", "(wand (pto y (cell nil 0)) (sep (ls x y) (pto y (cell nil 1))))", 0],
  ["a fixed length", "(long x y 1000)", "(ls x y)", 1000],
  ["a sum of lengths", "(and (= (+ n m) 300) (sep (long x y n) (long y z m)))", "(ls x z)", 300],
  [
    "a last cell that leaves one over",
    "(long x y 1000)",
    "(exists ((u L) (k Int)) (sep (long x u 998) (pto u (cell y k))))",
    1000,
  ],
  ["a lower bound", "(and (> n 200) (long x y n))", "(ls x y)", 201],
  [
    "a length on the right",
    "(ls x nil)",
    "(exists ((i Int)) (and (distinct i 300) (long x nil i)))",
    300,
  ],
  ["a bushy tree", "(tree x n m)", "(and (<= n (* 2 m)) (tree x n m))", 7],
])("a counter-model that needs %s", async (_, left, right, cells) => {
  expect((await refute(left, right)).heap?.length).toBeGreaterThanOrEqual(cells);
});

test("twenty segments must all be non-empty", async () => {
  const names = Array.from({ length: 20 }, (_, index) => `p${index}`);
  const script = `${PREAMBLE} ${names.map((name) => `(declare-const ${name} L)`).join(" ")}
    (assert (sep ${names.map((name) => `(ls ${name} nil)`).join(" ")}))
    (assert (not (and (or ${names.map((name) => `(= ${name} nil)`).join(" ")}) (sep emp true))))`;
  expect((await outcomeOf(searchFor(script).search)).heap.length).toBeGreaterThanOrEqual(20);
});

test("a search goes on across many short turns", async () => {
  const { search } = searchFor(entailment("(long x y 60)", "(ls x y)"));
  let [outcome, turns] = [undefined, 0];

  while (outcome === undefined) outcome = await outcomeOf(search, 2 ** (turns++ / 4) / 10);
  expect(turns).toBeGreaterThan(1);
  expect(outcome.heap).toHaveLength(60);
});

test("a valid entailment gets no model, and unknown once its shapes run out", async () => {
  expect(await refute("(sep (ls x y) (ls y nil))", "(ls x nil)", 200)).toBeUndefined();
  expect((await refute("(pto x (cell nil 0))", "(ls x nil)")).reason.kind).toBe("incomplete");
  expect((await refute("(sep (not (ls x y)) emp)", "emp")).reason.kind).toBe("outside-fragment");
});

test("a rule may count without allocating", async () => {
  const { search } = searchFor(`${PREAMBLE}
    (define-fun-rec ghost ((a L) (b L) (n Int)) Bool
      (or (and (= a b) (= n 0) emp)
          (exists ((u L) (v L) (i Int) (j Int))
            (and (= n (+ i j 1)) (sep (long v nil i) (ghost u b j))))))
    (assert (ghost x nil n)) (assert (not (long x nil n)))`);
  expect((await outcomeOf(search)).heap).toEqual([]);
});

test("locations may be integers", async () => {
  const { search } = searchFor(`(declare-heap (Int Int)) (declare-const x Int)
    (define-fun-rec block ((a Int) (b Int)) Bool
      (or (and (= a b) emp) (sep (pto a 0) (block (+ a 1) b))))
    (assert (block x (+ x 3))) (assert (not (sep (block x (+ x 2)) (pto 7 0))))`);
  expect((await outcomeOf(search)).heap).toHaveLength(3);
});
