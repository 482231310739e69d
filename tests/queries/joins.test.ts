import { expect, test } from "vitest";
import { findModel } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { queryOf, responses } from "../support/scripts.js";
import { randomState } from "./problems.js";
import { LISTS } from "./vocabulary.js";

const PATIENCE = { timeout: 120_000 };

const DATA = `
(declare-sort Loc 0)
(declare-datatypes ((Cell 0)) (((node (key Int) (next Loc)) (fork (left Loc) (right Loc)))))
(declare-heap (Loc Cell))
(define-fun-rec held ((a Loc) (b Loc) (B BagInt)) Bool
  (or (and (= a b) (= B emptybag) emp)
      (exists ((k Int) (c Loc) (C BagInt))
        (and (= B (bagsum (bag k) C)) (sep (pto a (node k c)) (held c b C))))))
(define-fun-rec tree ((a Loc)) Bool
  (or (and (= a nil) emp) (exists ((l Loc) (r Loc)) (sep (pto a (fork l r)) (tree l) (tree r)))))
(define-fun-rec hole ((a Loc) (h Loc)) Bool
  (or (and (= a h) emp)
      (exists ((l Loc) (r Loc))
        (sep (pto a (fork l r)) (or (sep (hole l h) (tree r)) (sep (tree l) (hole r h)))))))
(declare-const x Loc) (declare-const y Loc) (declare-const z Loc) (declare-const n Int)
(declare-const v Int) (declare-const B BagInt) (declare-const C BagInt)`;

const WORDS = `
(declare-heap (Int Int))
(define-fun zeros ((a Int) (n Int)) Bool (sep.each ((k Int)) (and (<= 0 k) (< k n)) (pto (+ a k) 0)))
(declare-const x Int) (declare-const n Int)`;

const INTEGER_LISTS = LISTS.replace("(declare-sort Loc 0)", "(define-sort Loc () Int)");
const COUNTING = [
  "((x Loc) (y Loc) (i Int) (n Int))",
  "(and (= x y) (= i 0) (seg x nil n))",
  "(and (= i 1) (sep (pto x (node y)) (seg y nil (- n 1))))",
  ["(sep (seg x y 7) (seg y nil (- n 7)))", "(J x y 7 n)"],
  ["(J x nil 7 n)", "(and (= n 7) (seg x nil n))"],
];

// A script, the parameters, two states, and entailments that show the join to be weak and strong enough.
const JOINS = {
  "counting cells": [LISTS, ...COUNTING],
  "counting cells at integer addresses": [INTEGER_LISTS, ...COUNTING],
  "two cursors": [
    LISTS,
    "((x Loc) (y Loc) (z Loc))",
    "(and (= x y z) (seg x nil 9))",
    "(sep (pto x (node y)) (exists ((u Loc)) (sep (pto y (node u)) (pto u (node z)))) (seg z nil 6))",
    ["(sep (seg x y 2) (seg y z 4) (seg z nil 3))", "(J x y z)"],
    ["(J x y nil)", "(sep (seg x y 3) (seg y nil 6))"],
  ],
  "a broken bound, and steps of two": [
    LISTS,
    "((i Int) (j Int))",
    "(and (= i 0) (<= 0 j 5))",
    "(and (= i 2) (<= 0 j 6))",
    ["true", "(J 100 1000)"],
    ["true", "(not (or (J 3 0) (J (- 2) 0) (J 0 (- 1))))"],
  ],
  "a cycle, which keeps a cell": [
    LISTS,
    "((x Loc))",
    "(pto x (node x))",
    "(sep (pto x (node y)) (pto y (node x)))",
    ["(J x)", "(exists ((u Loc)) (sep (pto x (node u)) true))"],
    ["(sep (pto x (node y)) (pto y (node z)) (pto z (node x)))", "(J x)"],
  ],
  "a bag and its greatest member": [
    DATA,
    "((x Loc) (y Loc) (n Int) (B BagInt))",
    "(and (= x y) (held x nil B))",
    "(and (<= v n) (= B (bagsum (bag v) C)) (sep (pto x (node v y)) (held y nil C)))",
    ["(and (<= B (bag n)) (sep (held x y B) (held y nil C)))", "(J x y n (bagsum B C))"],
    ["(J x nil n B)", "(and (<= B (bag n)) (held x nil B))"],
  ],
  "a tree with a hole": [
    DATA,
    "((x Loc) (y Loc))",
    "(and (= x y) (tree x))",
    "(sep (pto x (fork y z)) (tree y) (tree z))",
    ["(sep (hole x y) (tree y))", "(J x y)"],
    ["(J x y)", "(tree x)"],
  ],
  "filling an array": [
    WORDS,
    "((a Int) (i Int) (n Int))",
    "(and (= i 0) (blk a (+ a n)))",
    "(and (= i 1) (sep (pto a 0) (blk (+ a 1) (+ a n))))",
    ["(and (< 0 n) (J x n n))", "(zeros x n)"],
    ["(sep (zeros x 5) (blk (+ x 5) (+ x 9)))", "(J x 5 9)"],
  ],
};

test.each(Object.keys(JOINS))("the join for %s", PATIENCE, async (name) => {
  const [script, parameters, earlier, later, ...claims] = JOINS[name];
  const [join] = await responses(`${script} (get-join J ${parameters} ${earlier} ${later})`);

  const checks = claims.map(([left, right]) => `(check-entail ${left} ${right})`);
  expect(await responses(script + join + checks.join("")), join).toEqual(claims.map(() => "valid"));
});

test("a join that runs out of time says so", PATIENCE, async () => {
  const [script, parameters, earlier, later] = JOINS["a bag and its greatest member"];
  const command = `(set-option :timeout 1) (get-join J ${parameters} ${earlier} ${later})`;
  expect(await responses(`${script} ${command} (get-info :reason-unknown)`)).toEqual([
    "fail",
    "(:reason-unknown timeout)",
  ]);
});

test("no small model of either state lies outside the join", PATIENCE, async () => {
  const bounds = { locations: 3, integers: [0, 1, 2], cells: 2 };
  let [tried, found] = [0, 0];

  for (const seed of seeds(6)) {
    const random = new Random(seed);
    const states = [randomState(random), randomState(random)];
    const command = `(get-join J ((x Loc) (y Loc) (n Int)) ${states.join(" ")})`;
    const [join] = await responses(LISTS + command, { timeout: 4000 });
    tried++;
    if (join === "fail") continue;

    found++;
    expect(join, "z is no parameter").not.toMatch(/\bz\b/);
    for (const one of states) {
      const query = queryOf(`${LISTS} ${join} (assert ${one}) (assert (not (J x y n)))`);
      expect(findModel(query, bounds), `${command}\n${join}`).toBeUndefined();
    }
  }
  expect(found).toBeGreaterThan(tried / 3);
});
