import { describe, expect, test } from "vitest";
import { doubtfulFunction } from "../../src/logic/consistency.js";
import { isSpatial } from "../../src/logic/terms.js";
import { checkerOf } from "../proofs/replay.js";
import { answer, queryOf, responses } from "../support/scripts.js";
import { DEFINITIONS } from "./formulas.js";

const HEAP = "(declare-sort Loc 0) (declare-heap (Loc Loc))";
const denial = (claim) => `${DEFINITIONS} (assert (not ${claim}))`;

test.each(["(= (len (rev a)) (len a))", "(forall ((c L)) (= (has x c) (set.member x (items c))))"])(
  "%s has a proof that replays",
  async (claim) => {
    const script = denial(claim);
    const printed = await responses(`${script} (check-sat) (get-info :evidence) (get-proof)`);

    expect(printed.slice(0, 2)).toEqual(["unsat", "(:evidence proof)"]);
    expect(await checkerOf(script)(printed.slice(2).join("\n"))).toBe("accepted");
  },
);

describe("the checker refuses a false theorem", () => {
  const forged = (variables, body, terms) => `(proof :version 2 (variables (c L) (n Int))
    (theorem t (for ${variables}) ${body}) (refute (use t ${terms})))`;
  const lists = "(pure (= (len c) 1)) (measure c)";

  test.each([
    ["that uses itself as it is", forged("c", `${lists} (use t c)`, "a")],
    ["that takes the tail of Nil", forged("c", `${lists} (use t (tl c))`, "a")],
    ["with no measure", forged("c", "(pure (= (len c) 1)) (use t c)", "a")],
    ["that counts down for ever", forged("n", "(pure false) (measure n) (use t (- n 1))", "0")],
    ["whose measure is a constant", forged("c", "(pure false) (measure a) (use t c)", "a")],
  ])("%s", async (_, proof) => {
    expect(await checkerOf(denial("(= (len a) 1)"))(proof)).toBe(
      "a side condition does not follow",
    );
  });
});

test.each([
  ["(ite (<= n 0) true (f (- n 1) a))", true],
  ["(or (>= n 9) (not (f (+ n 2) a)))", true],
  ["(and (f n (tl a)) (distinct a Nil))", true],
  ["(ite (> n 0) (f (div n 2) a) (or (= a Nil) (f n (tl a))))", true],
  ["(ite (>= n 0) (f (div n 2) a) true)", false],
  ["(or (= n 0) (f (- n 2) a))", false],
  ["(f n (tl a))", false],
  ["(or (= a Nil) (f n (tl (tl a))))", false],
  ["(or (<= n 0) (= a Nil) (f (- n 1) (Cons n a)) (f (+ n 1) (tl a)))", false],
])("%s is a function beside a heap: %s", (body, isFunction) => {
  const { assertions } = queryOf(`${HEAP} ${DEFINITIONS}
    (define-fun-rec f ((n Int) (a L)) Bool ${body}) (assert (f x b))`);
  expect(isSpatial(assertions[0])).toBe(!isFunction);
});

test.each([
  ["(+ n (f (- n 1)))", false],
  ["(* n (f (- n 1)))", false],
  ["(+ 1 (f n))", true],
  ["(+ 1 (f (- 5 n)))", true],
  ["(+ 1 (abs (f (- n 1))))", true],
])("an endless %s may have no model: %s", (step, isDoubtful) => {
  const { assertions } = queryOf(`(define-fun-rec f ((n Int)) Int (ite (= n 0) 1 ${step}))
    (assert (= (f 0) 1))`);
  expect(doubtfulFunction(assertions) !== undefined).toBe(isDoubtful);
});

test("a definition with no model gives no sat", async () => {
  const script = `(define-fun-rec f ((n Int)) (Set Int)
      (ite (= n 0) (set.singleton 0) (set.minus (set.singleton 0) (f n))))
    (assert (set.member 0 (f 0)))`;
  expect(await answer(script)).not.toBe("sat");
});

test("a proof of version 1 may unfold a Boolean function as a predicate", async () => {
  const script = `${HEAP} (declare-const k Int)
    (define-fun-rec small ((n Int)) Bool (and (< n 3) (or (<= n 0) (small (- n 1)))))
    (assert (small k)) (assert (> k 5))`;
  const proof = "(proof :version 1 (case (unfold 0 (case (absurd)) (case (absurd)))))";
  expect(await checkerOf(script)(proof)).toBe("accepted");
});

test("no theorem ranges over a constant that a definition constrains", async () => {
  const script = `(declare-const k Int) (define-fun-rec f ((n Int)) Int (+ k (f n)))
    (assert (= (f 0) 1))`;
  const proof = `(proof :version 2 (theorem zero (pure (= k 0)) (unfold (f 0)))
    (theorem all (for k) (pure (= k 0)) (use zero)) (refute (use all 1)))`;
  expect(await checkerOf(script)(proof)).toBe("a theorem ranges over a constant of a definition");
});

test("a proof uses no theorem about a sort that was popped", async () => {
  const later = `(assert (< (len a) (- 1)))`;
  const printed = await responses(`${DEFINITIONS} (push) (declare-sort U 0)
    (declare-const u U) (declare-const w U) (assert (< (len a) (ite (= u w) 0 (- 1))))
    (check-sat) (pop) ${later} (check-sat) (get-proof)`);

  expect(printed.slice(0, 2)).toEqual(["unsat", "unsat"]);
  expect(await checkerOf(`${DEFINITIONS} ${later}`)(printed.slice(2).join("\n"))).toBe("accepted");
});
