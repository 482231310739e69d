import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderOf, slsmt } from "../support/program.js";
import { answer, responses } from "../support/scripts.js";
import { DEFINITIONS } from "./entailments.js";

const NIL = "(as sep.nil Loc)";
const SORTS = {
  integers: "(define-sort Loc () Int)",
  words: "(define-sort Loc () (_ BitVec 64))",
  pairs: "(declare-datatype Loc ((at (block Int) (offset Int))))",
};

describe.each(Object.entries(SORTS))("over %s", (_, sort) => {
  const run = (commands) => responses(sort + DEFINITIONS + commands);

  test("a proof is one of the user's query", async () => {
    const [verdict, evidence, proof] = await run(`(assert (sep (path x y) (path y z)))
      (assert (not (path x z))) (check-sat) (get-info :evidence) (get-proof)`);

    expect([verdict, evidence]).toEqual(["unsat", "(:evidence proof)"]);
    expect(proof).toMatch(/\(\S+ (Int|\(_ BitVec 64\)|Loc)\)/);
  });

  test("a model is checked", async () => {
    const printed = await run(`(check-entail (sep (ls x y) (ls y z)) (ls x z))
      (get-info :evidence) (get-model)`);

    expect(printed.slice(0, 2)).toEqual(["invalid", "(:evidence model)"]);
    expect(printed[2]).not.toContain("@");
  });

  test("a lemma serves a later query", async () => {
    const printed = await run(`
      (prove-lemma append ((a Loc) (b Loc) (c Loc)) (sep (path a b) (path b c)) (path a c))
      (check-entail (sep (path x y) (path y z) (path z x)) (path x x)) (get-proof)`);

    expect(printed.slice(0, 2)).toEqual(["valid", "valid"]);
    expect(printed[2]).toContain("append");
  });

  test("frames and missing parts read back", async () => {
    const left = `(sep (pto x (node y)) (path y z) (pto z (node ${NIL})))`;
    const [frame, abduct] = await run(`(get-frame F ${left} (path x z))
      (get-biabduct M G (pto x (node y)) (sep (pto x (node y)) (path y z)))`);

    expect(await run(`${frame} (check-entail ${left} (sep (path x z) F))`)).toEqual(["valid"]);
    expect(abduct).toContain("(path y z)");
  });
});

const INTEGERS = SORTS.integers + DEFINITIONS;

test.each([
  // Written addresses differ, and keep their values.
  ["(assert (ls 1 2)) (assert sep.emp)", "unsat"],
  [`(assert (= ${NIL} 0)) (assert (path 1 0)) (assert (not (pto 1 (node 0))))`, "sat"],
  // Addresses that are computed with.
  ["(assert (sep (path x y) (path (+ y 0) z))) (assert (not (path x z)))", "unsat"],
  ["(assert (sep (pto x (node (+ x 1))) (path (+ x 1) z))) (assert (not (path x z)))", "unsat"],
  ["(assert (and (< x y) (ls x y))) (assert sep.emp)", "unsat"],
  ["(assert (path x (+ x 1))) (assert (not (pto x (node (+ x 1)))))", "sat"],
  // A size is no address, though it is the same numeral.
  ["(declare-const n Int) (assert (= (+ n 1) 1)) (assert (path 1 y)) (assert (= y 1))", "sat"],
  [
    `(declare-fun f (Int) Int) (declare-const S (Set Int)) (assert (set.member (f x) S))
     (assert (= (set.card S) 3)) (assert (set.member 7 S)) (assert (path (f x) 7))`,
    "sat",
  ],
])("%s is %s", async (assertions, expected) => {
  expect(await answer(INTEGERS + assertions)).toBe(expected);
});

test("a field may be an address in one query and a number in the next", async () => {
  const printed = await responses(`(declare-datatype Pair ((pair (one Int) (other Int))))
    (declare-heap (Int Pair)) (declare-const x Int) (declare-const n Int)
    (define-fun-rec p ((a Int) (b Int)) Bool (pto a (pair a b)))
    (check-entail (p x x) (pto x (pair x x)))
    (check-entail (and (< 0 n) (p x n)) (p x (abs n)))
    (check-entail (p x n) (p x (abs n)))
    (check-entail (p x n) (p x x))`);
  expect(printed).toEqual(["valid", "valid", "invalid", "invalid"]);
});

test("a saved proof replays against a script over words", async () => {
  const script = `${SORTS.words} ${DEFINITIONS}
    (assert (sep (path x #x0000000000000010) (path #x0000000000000010 z)))
    (assert (not (path x z))) (check-sat)`;
  const [, proof] = await responses(`${script} (get-proof)`);
  const folder = folderOf({ "query.smt2": script, "query.proof": proof });

  const files = ["query.smt2", "query.proof"].map((name) => join(folder, name));
  expect((await slsmt(["check", ...files])).stdout).toBe("accepted");
});

test("a list may leave no word to avoid", async () => {
  const script = `${DEFINITIONS} (assert (ls x ${NIL}))
    (assert (not (exists ((w Loc)) (and (distinct w ${NIL}) (avoiding x ${NIL} w)))))`;
  const options = { timeout: 300 };
  expect(await answer(`${SORTS.words} ${script}`, options)).toBe("unknown");
  expect(await answer(`(define-sort Loc () (_ BitVec 1)) ${script}`)).toBe("sat");
});

test.each([
  "(exists ((unused Box)) (ls x y))",
  "(and (ls x y) (= 0 (set.card (as set.empty (Set Box)))))",
])("a datatype that %s merely mentions may hold an address later", async (mention) => {
  const printed = await responses(`${INTEGERS} (declare-datatype Box ((box (content Int))))
    (push) (assert ${mention}) (check-sat) (pop) (declare-const b Box)
    (assert (path (content b) y)) (assert (= b (box x))) (assert (not (path x y)))
    (check-sat) (get-info :evidence)`);

  expect(printed).toEqual(["sat", "unsat", "(:evidence proof)"]);
});

describe("a declared sort", () => {
  const HEAP = "(declare-sort L 0) (declare-sort D 0) (declare-heap (L D)) (declare-const x L)";

  test("is finite where a quantifier says so", async () => {
    const printed = await responses(`${HEAP} (declare-const a D) (declare-const b D)
      (declare-fun swap (D) D) (assert (forall ((d D)) (or (= d a) (= d b))))
      (assert (forall ((d D)) (distinct d (swap d)))) (assert (pto x (swap a)))
      (check-sat) (get-info :evidence) (get-value ((= (swap a) b))) (get-model)`);

    expect(printed.slice(0, 3)).toEqual(["sat", "(:evidence model)", "(((= (swap a) b) true))"]);
    expect(printed[3]).toContain("; cardinality of D is 2");
  });

  test("is finite where sets need it", async () => {
    const script = `(declare-sort D 0) (declare-const a D) (declare-const S (Set D))
      (assert (forall ((d D)) (= d a)))`;
    expect(await answer(`${script} (assert (= (set.card S) 1))`)).toBe("sat");
    expect(await answer(`${script} (assert (= (set.card S) 2))`)).not.toBe("sat");
  });

  test.each([
    "(assert (pto x a)) (assert (not (exists ((d D)) (and (distinct d a) (pto x a)))))",
    "(assert (some x)) (assert (not (exists ((d D)) (and (distinct d a) (some x)))))",
    "(assert (some x)) (assert (not (choice x)))",
  ])("is finite where a negated heap lacks a witness: %s", async (assertions) => {
    const printed = await responses(`${HEAP} (declare-const a D)
      (define-fun-rec some ((y L)) Bool (exists ((d D)) (pto y d)))
      (define-fun-rec choice ((y L)) Bool (exists ((d D) (e D)) (and (distinct d e) (pto y d))))
      ${assertions} (check-sat) (get-model)`);

    expect(printed[0]).toBe("sat");
    expect(printed[1]).toContain("; cardinality of D is 1");
  });

  test("may be finite beside integer addresses", async () => {
    const script = `${INTEGERS} (declare-sort D 0) (declare-const a D) (assert (ls x y))
      (assert (not (exists ((d D)) (and (distinct d a) (ls x y)))))`;
    expect(await answer(script)).toBe("sat");
  });

  test("of locations stays infinite", async () => {
    const script = `${HEAP} (assert (forall ((y L)) (= y x))) (assert sep.emp)`;
    expect(await answer(script)).toBe("unsat");
  });
});
