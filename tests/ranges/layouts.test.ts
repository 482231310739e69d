// Heap lists with a set of their chunks, and counter-models of predicates with blocks.
import { expect, test } from "vitest";
import { responses } from "../support/scripts.js";

const HEAP = `(declare-datatype Header ((header (size Int) (mark Bool)))) (declare-heap (Int Header))
  (define-fun-rec run ((low Int) (high Int) (S (Set Int))) Bool
    (or (and (= low high) (= S (as set.empty (Set Int))) sep.emp)
        (exists ((n Int) (T (Set Int)))
          (and (< 1 n) (= S (set.insert low T))
               (sep (pto low (header n true)) (blk (+ low 1) (+ low n)) (run (+ low n) high T))))))
  (declare-const a Int) (declare-const b Int) (declare-const e Int) (declare-const k Int)
  (declare-const A (Set Int))`;

const chunk = (end) => `(sep (run a b A) (pto b (header k true)) (blk (+ b 1) ${end}))`;
const LONGER = "(run a (+ b k) (set.insert b A))";

test.each([
  ["(and (set.member e A) (run a b A))", "(and (< a e) (run a b A))", "invalid"],
  [chunk("(+ b k)"), LONGER, "valid"],
  [chunk("(+ b k 1)"), LONGER, "invalid"],
])("%s entails %s: %s", async (left, right, expected) => {
  expect(await responses(`${HEAP} (check-entail ${left} ${right})`)).toEqual([expected]);
});

test("the header of a member leaves its body and the runs around it", async () => {
  const wanted = "(exists ((n Int) (m Bool)) (pto e (header n m)))";
  const [frame] = await responses(
    `${HEAP} (get-frame F (and (set.member e A) (run a b A)) ${wanted})`,
  );

  expect(frame).toMatch(/\(sep \(run a e \w+\) \(blk \(\+ e 1\) \(\+ e n\)\) \(run \(\+ e n\) b /);
});

test("the frame for a record of a block does not speak of the record", async () => {
  const wanted = "(exists ((n Int) (m Bool)) (pto a (header n m)))";
  const [frame] = await responses(`${HEAP} (get-frame F (blk a (+ a 9)) ${wanted})`);

  expect(frame).toContain("(blk (+ a 1) (+ a 9))");
  expect(frame).not.toContain("Header");
});
