// Balanced trees with keys, where data decide an entailment whose shapes match.
import { expect, test } from "vitest";
import { Budget } from "../../src/logic/budget.js";
import { ask, Resumable } from "../../src/refute/work.js";
import { verdictOn } from "../induction/prove.js";
import { responses } from "../support/scripts.js";
import { outcomeOf, searchFor } from "./solve.js";

const node = (leftCall) => `
  (exists ((l L) (r L) (k Int) (i Int) (j Int) (P (Bag Int)) (Q (Bag Int)))
    (and (= B (bag.union_disjoint P (bag k 1) Q))
         (= h (ite (< i j) (+ j 1) (+ i 1))) (<= (- i j) 1) (<= (- j i) 1)
         (sep (pto a (node l r k)) ${leftCall} (balanced r j Q))))`;

const PREAMBLE = `
  (declare-sort L 0)
  (declare-datatypes ((Node 0)) (((node (left L) (right L) (key Int)))))
  (declare-heap (L Node))
  (declare-const x L) (declare-const y L) (declare-const z L) (declare-const w L)
  (declare-const n Int) (declare-const m Int) (declare-const p Int) (declare-const q Int)
  (declare-const A (Bag Int)) (declare-const C (Bag Int))
  (declare-const D (Bag Int)) (declare-const E (Bag Int))
  (define-fun-rec balanced ((a L) (h Int) (B (Bag Int))) Bool
    (or (and (= a nil) (= h 0) (= B (as bag.empty (Bag Int))) emp) ${node("(balanced l i P)")}))
  (define-fun-rec spine ((a L) (h Int) (B (Bag Int)) (b L) (g Int) (H (Bag Int))) Bool
    (or (and (= a b) (= h g) (= B H) emp) ${node("(spine l i P b g H)")}))`;

const entailment = (left, right) => `${PREAMBLE} (assert ${left}) (assert (not ${right}))`;

test("heights that force one another are met without detours", async () => {
  const trees = "(sep (balanced x n A) (balanced y m C) (balanced z p D) (balanced w q E))";
  const left = `(and (< 0 n) (< n m) (< m p) (< p q) ${trees})`;
  const { search } = searchFor(entailment(left, `(and (= A C) ${trees})`));

  // The smallest balanced trees of heights 1 to 4.
  expect((await outcomeOf(search)).heap.length).toBeGreaterThanOrEqual(1 + 2 + 4 + 7);
}, 30_000);

test("pruning shows that no tree has a negative height", async () => {
  const { search } = searchFor(entailment("(and (< n (- 9)) (balanced x n A))", "emp"));
  expect((await outcomeOf(search)).answer).toBe("unknown");
}, 30_000);

test("a match that fails on bags alone gets the inferred invariants", async () => {
  const left = "(sep (spine x n A y m C) (balanced y m C))";
  const right = (claim) => `(and ${claim} (balanced x n A))`;

  expect(await verdictOn(entailment(left, right("(bag.subbag C A)")))).toBe("proved");
  expect(await responses(`${entailment(left, right("(bag.subbag A C)"))} (check-sat)`)).toEqual([
    "sat",
  ]);
}, 60_000);

test("a question outlasts the turn in which it is asked, but not the whole budget", async () => {
  const timeGiven = (overall) => {
    const work = ask((budget) => Promise.resolve(budget.allowance));
    return new Resumable(work, overall).advance(Infinity, Budget.unlimited().part(400));
  };

  expect(await timeGiven(Budget.unlimited())).toBeGreaterThan(400);
  expect(await timeGiven(Budget.unlimited().part(300))).toBeLessThanOrEqual(300);
});
