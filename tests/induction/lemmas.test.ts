import { describe, expect, test } from "vitest";
import { answer, responses } from "../support/scripts.js";
import { cell, entailment, some } from "./predicates.js";
import { verdictOn } from "./prove.js";

/** Rows 23 and 24 are misprinted there: their second atom has to start at y. */
describe("Table 1 of Le, Enhancing Inductive Entailment Proofs with Lemma Synthesis", () => {
  test.each([
    ["(sep (acyclic x t) (acyclic t nil))", "(acyclic x nil)"],
    [`(sep (acyclic x t) ${cell("t", "y")} (acyclic y nil))`, "(acyclic x nil)"],
    [`(sep (acyclic x t) (acyclic t y) ${cell("y", "nil")})`, "(acyclic x nil)"],
    [
      "(and (distinct y nil) (sep (acyclic x t) (acyclic t y) (tree y)))",
      "(sep (acyclic x y) (tree y))",
    ],
    [
      "(and (distinct y z) (sep (acyclic x t) (acyclic t y) (acyclic y z)))",
      "(sep (acyclic x y) (acyclic y z))",
    ],
    [`(sep ${cell("x", "y")} (reversed y z))`, "(reversed x z)"],
    [`(sep (filled x z) ${cell("z", "y")})`, "(filled x y)"],
    ["(sep (filled x z) (filled z y))", "(filled x y)"],
    [`(sep (path x z) ${cell("z", "y")})`, "(path x y)"],
    ["(sep (path x z) (path z y))", "(path x y)"],
    ["(doubly p q x y)", "(forward p q)"],
    ["(sep (doubly w q x z) (doubly p w z y))", "(doubly p q x y)"],
    ["(sep (odd x z) (odd z nil))", "(even x nil)"],
    ["(sep (even x z) (even z nil))", "(even x nil)"],
    ["(sep (odd x z) (even z y))", "(odd x y)"],
    ["(sep (branch x z) (branch z y))", "(branch x y)"],
    ["(branch x y)", "(context x y)"],
    ["(sep (context x z) (context z y))", "(context x y)"],
    ["(sep (context x y) (anyTree y))", "(anyTree x)"],
    ["(sorted x m)", "(keyed x)"],
    ["(sortedN x m n)", "(keyedN x n)"],
    ["(sortedN x m n)", "(sorted x m)"],
    ["(sep (counted x y m) (counted y z n))", "(counted x z (+ m n))"],
    ["(sep (counted x y m) (listN y n))", "(listN x (+ m n))"],
    [`(sep (acyclic x t) ${cell("t", "y")} (filled y z))`, "(filled x z)"],
    ["(avl x n i k)", "(treeN x n)"],
    ["(linked x y z n)", "(wideN x n)"],
  ])("row %$: %s ⊨ %s", async (left, right) => {
    expect(await verdictOn(entailment(left, right))).toBe("proved");
  });
});

/** Each has a near miss, which gives another right side. */
describe.each([
  [
    "a guard on integers",
    "(and (<= j k) (sep (bounded x y i j) (bounded y z k l)))",
    "(bounded x z i l)",
    "(bounded x z k l)",
  ],
  ["weaker bounds", "(bounded x y 5 7)", "(bounded x y 0 9)", "(bounded x y 6 9)"],
  [
    "a join with a gap between constant bounds",
    "(sep (bounded x y 0 5) (bounded y z 7 9))",
    "(bounded x z 0 9)",
    "(bounded x z 0 8)",
  ],
  [
    "a split at a constant key",
    "(bounded x y 0 100)",
    some("u", "(sep (bounded x u 0 50) (bounded u y 50 100))"),
    some("u", "(sep (bounded x u 0 50) (bounded u y 52 100))"),
  ],
  ["the parity of a constant length", "(counted x y 101)", "(odd x y)", "(even x y)"],
  [
    "a suffix of known length",
    "(counted x y 100)",
    some("u", "(sep (path x u) (counted u y 30))"),
    some("u", "(sep (path x u) (counted u y 101))"),
  ],
  [
    "a split by size that determines keys",
    "(ascending x y i j 100)",
    some("u k l", "(and (<= k l) (sep (ascending x u i k 40) (ascending u y l j 60)))"),
    some("u k l", "(and (< k l) (sep (ascending x u i k 40) (ascending u y l j 60)))"),
  ],
  [
    "a tree in two pieces with least sizes",
    "(and (<= 10 n) (treeN x n))",
    some("u m l", "(and (<= 2 m) (<= 3 l) (sep (contextN x u m) (treeN u l)))"),
    some("u m l", "(and (<= 8 m) (<= 3 l) (sep (contextN x u m) (treeN u l)))"),
  ],
  [
    "a leaf of a large tree",
    "(and (<= 1000 n) (treeN x n))",
    some("u", "(sep (contextN x u (- n 1)) (treeN u 1))"),
    some("u", "(sep (contextN x u (- n 2)) (treeN u 2))"),
  ],
  [
    "joins before a conversion",
    "(sep (odd x y) (odd y z) (odd z w) (even w t))",
    some("u", `(sep (pairs x u) ${cell("u", "t")})`),
    "(pairs x t)",
  ],
  [
    "a sum of bags",
    "(sep (keys x y A) (keys y z B))",
    "(keys x z (bag.union_disjoint B A))",
    "(keys x z (bag.union_max B A))",
  ],
  ["reversal", "(sep (reversed x y) (filled y z))", "(reversed x z)", "(reversed z x)"],
  [
    "a length that exists",
    "(sep (path x y) (path y z))",
    some("n", "(counted x z n)"),
    some("n", "(counted x z (* 2 n))"),
  ],
  [
    "the last cell",
    "(filled x y)",
    some("u", `(sep (path x u) ${cell("u", "y")})`),
    some("u", `(sep (filled x u) ${cell("u", "y")})`),
  ],
  [
    "a split by size",
    "(and (<= 0 k n) (counted x y n))",
    some("u", "(sep (counted x u k) (counted u y (- n k)))"),
    some("u", "(sep (counted x u k) (counted u y k))"),
  ],
  [
    "a cell in the middle",
    "(and (< 1000 n) (listN x n))",
    some("u v m", `(sep (counted x u m) ${cell("u", "v")} (listN v 1000))`),
    "emp",
  ],
  [
    "a cycle",
    `(sep (triples x y) ${cell("y", "z")} ${cell("z", "w")} ${cell("w", "x")})`,
    "(triples x x)",
    "(triples x w)",
  ],
  [
    "a rotation",
    `(sep (triples x y) ${cell("y", "z")})`,
    some("u", `(sep ${cell("x", "u")} (triples u z))`),
    "(triples x z)",
  ],
  ["a disjunction", "(filled x y)", "(or (odd x y) (even x y))", "(or (odd x y) (triples x y))"],
  ["a frame", "(sep (path x y) (tree t) (path y z))", "(sep (path x z) true)", "(path x z)"],
  [
    "an open left side",
    "(sep (filled x y) (path y z) true)",
    "(sep (filled x z) true)",
    "(filled x z)",
  ],
  [
    "an alias in a clause",
    `(and (or (= y z) (= y w)) ${cell("x", "y")})`,
    "(or (path x z) (path x w))",
    "(path x z)",
  ],
  [
    "a pure consequence",
    "(avl x n i k)",
    "(sep (and (<= i n) emp) true)",
    "(sep (and (<= n i) emp) true)",
  ],
])("%s", (_, left, right, nearMiss) => {
  test("is proved", async () => {
    expect(await verdictOn(entailment(left, right))).toBe("proved");
  });

  test("is not, once it is wrong", async () => {
    expect(await verdictOn(entailment(left, nearMiss), 150)).toBe("no proof");
  });
});

test("many written-out cells stay apart when only some facts are consulted", async () => {
  const names = Array.from({ length: 61 }, (_, index) => `u${index}`);
  const cells = names.slice(1).map((name, index) => cell(names[index], name));
  const left = some(
    names.join(" "),
    `(and (= x u0) (sep ${cells.join(" ")} ${cell("u60", "y")} ${cell("y", "z")}))`,
  );

  expect(await verdictOn(entailment(left, `(sep (acyclic x y) ${cell("y", "z")})`))).toBe("proved");
  expect(await verdictOn(entailment(left, "(acyclic x z)"), 150)).toBe("no proof");
});

test("the session answers with a proof or a model", async () => {
  const valid = entailment("(sep (odd x y) (odd y z))", "(even x z)");
  expect(await responses(`${valid} (check-sat) (get-info :evidence)`)).toEqual([
    "unsat",
    "(:evidence proof)",
  ]);
  expect(await answer(entailment("(sep (odd x y) (odd y z))", "(odd x z)"))).toBe("sat");
});
