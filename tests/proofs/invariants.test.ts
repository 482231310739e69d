// Refutations by invariants: the flags of version 4, and the certificates that the procedures offer.
import { describe, expect, test } from "vitest";
import { responses } from "../support/scripts.js";
import { checkerOf } from "./replay.js";

const HEAP = `(declare-sort L 0) (declare-heap (L L)) (define-fun null () L (as nil L))
  (declare-const x L) (declare-const y L) (declare-const z L)
  (declare-const n Int) (declare-const m Int) (declare-const b Bool)`;

const EITHER = `${HEAP}
  (define-fun-rec either ((a L) (c L)) Bool (or (pto a a) (pto c c) (either c a)))`;
const BOTH_TAKEN = `${EITHER} (assert (sep (either x y) (pto x x) (pto y y)))`;
const ONE_TAKEN = `${EITHER} (assert (sep (either x y) (pto x x)))`;
const TWICE = `${EITHER} (assert (sep (either x y) (either x y)))`;

const FLAGS = "(flag f a) (flag g c)";
const proofWith = (clauses, version = 4) => `(proof :version ${version}
  (variables (a L) (c L) (f Bool) (g Bool) (k Int))
  (invariant (either a c) ${clauses}) (case (absurd)))`;

describe("flags", () => {
  test("say that a call allocates one location or another", async () => {
    expect(await checkerOf(BOTH_TAKEN)(proofWith(`${FLAGS} (pure (or f g))`))).toBe("accepted");
  });

  test("need version 4", async () => {
    const proof = proofWith(`${FLAGS} (pure (or f g))`, 3);
    expect(await checkerOf(BOTH_TAKEN)(proof)).toMatch(/needs version 4/);
  });

  test.each([
    `${FLAGS} (pure (or f g))`,
    `${FLAGS} (pure (and f g))`,
    `${FLAGS} (pure f)`,
    `${FLAGS} (pure (not f) (not g) (or f g))`,
    "(flag f a) (flag g a) (pure (or f g))",
    "(flag f a) (pure (or f g) (not g))",
    "(flag f a) (allocates a (not f)) (allocates a f)",
    "(flag f x) (pure f)",
  ])("prove nothing false by %s", async (clauses) => {
    expect(await checkerOf(ONE_TAKEN)(proofWith(clauses))).toMatch(/does not follow/);
  });

  test("are new at each call", async () => {
    expect(await checkerOf(TWICE)(proofWith(`${FLAGS} (pure (or f g))`))).toMatch(/not follow/);
  });

  test("are not the constants whose names they have", async () => {
    const script = `${ONE_TAKEN} (assert b)`;
    const proof = proofWith("(flag b a) (flag g c) (pure (or b g))");
    expect(await checkerOf(script)(proof)).toMatch(/does not follow/);
  });

  test("claim no cell of which the call has only a share", async () => {
    const script = `(set-option :heap-shares true) ${HEAP}
      (define-fun-rec either ((a L) (c L)) Bool (or (share 0.5 (pto a a)) (pto c c)))
      (assert (sep (either x y) (share 0.5 (pto x x)) (pto y y)))`;
    expect(await checkerOf(script)(proofWith(`${FLAGS} (pure (or f g))`))).toMatch(/not follow/);
  });

  test.each([
    ["(flag f a) (flag f c)", /bound twice/],
    ["(flag a c)", /bound twice/],
    ["(flag k a)", /wrong length or sorts/],
    ["(flag true a)", /variable is expected/],
    ["(flag f (ite f a c))", /mentions a flag/],
    ["(flag f (ite emp a c))", /heap/],
    ["(flag f)", /missing/],
    ["(pure f) (flag f a)", /no such item/],
  ])("are malformed in %s", async (clauses, reason) => {
    expect(await checkerOf(BOTH_TAKEN)(proofWith(clauses))).toMatch(reason);
  });
});

const COLLECTED = `${HEAP} (declare-const S (Set L)) (declare-const T (Set L))
  (define-fun-rec pairs ((a L) (A (Set L))) Bool
    (or (and (= a null) (= A (as set.empty (Set L))) emp)
        (exists ((u L) (v L) (B (Set L)))
          (and (= A (set.union (set.singleton a) (set.singleton u) B))
               (sep (pto a u) (pto u v) (pairs v B))))))`;

describe("footprints", () => {
  const INSIDE = `${COLLECTED} (assert (and (set.member y S) (sep (pairs x S) (pto y y))))`;
  const proofOf = (clauses, version = 4) => `(proof :version ${version}
    (variables (a L) (A (Set L)) (F (Set L)) (G (Set Int)))
    (invariant (pairs a A) ${clauses}) (case (absurd)))`;

  test("say that a call allocates the members of a set, from version 4", async () => {
    const clauses = "(footprints F) (pure (set.subset A F))";
    expect(await checkerOf(INSIDE)(proofOf(clauses))).toBe("accepted");
    expect(await checkerOf(INSIDE)(proofOf(clauses, 3))).toMatch(/no such item/);
  });

  test.each([
    "(footprints F) (pure (= A F))",
    "(footprints F) (pure (= A F) (set.member a F))",
    "(footprints F) (pure (= A F) (not (set.member y F)))",
    "(footprints F) (pure (= A F) (<= (set.card F) 2))",
    "(footprints F) (pure (= F (as set.empty (Set L))) (= A F))",
    "(footprints S) (pure (= A S))",
    "(footprints G) (pure (set.member 0 G))",
    "(pure (= A F))",
  ])("prove nothing false by %s", async (clauses) => {
    const script = `${COLLECTED} (assert (and (set.member y S) (< 2 (set.card S)) (distinct S T)
      (sep (pairs x S) (pairs z T))))`;
    expect(await checkerOf(script)(proofOf(clauses))).toMatch(/does not follow/);
  });

  test("of overlaid layers may meet", async () => {
    const layered = INSIDE.replace("(L L))", "(L L) (L Int))");
    const script = layered.replace("(sep (pairs x S) (pto y y))", "(wsep (pairs x S) (pto y 0))");
    expect(await checkerOf(script)(proofOf("(footprints F) (pure (= A F))"))).toMatch(/not follow/);
  });

  test("of shares may meet", async () => {
    const script = `(set-option :heap-shares true) ${COLLECTED}
      (assert (and (set.member y S) (sep (share 0.5 (pairs x S)) (share 0.5 (pairs x S)))))`;
    expect(await checkerOf(script)(proofOf("(footprints F) (pure (= A F))"))).toMatch(/not follow/);
  });

  test.each([
    ["(footprints a)", /bound twice/],
    ["(footprints A)", /bound twice/],
    ["(footprints x)", /no set/],
    ["(footprints F) (allocates (ite (= F A) a x) true)", /mentions a flag or a footprint/],
  ])("are malformed in %s", async (clauses, reason) => {
    expect(await checkerOf(INSIDE)(proofOf(clauses))).toMatch(reason);
  });
});

const steps = (...sizes) => `${HEAP} (define-fun-rec list ((a L) (k Int)) Bool
  (or (and (= a null) (= k 0) emp) ${sizes
    .map((size) => `(exists ((u L)) (sep (pto a u) (list u (- k ${size}))))`)
    .join(" ")}))`;

const TREE = `${HEAP} (define-fun-rec tree ((a L) (forks Int) (leaves Int)) Bool
  (or (and (= forks 0) (= leaves 1) (pto a null))
      (exists ((l L) (r L) (i Int) (j Int))
        (sep (pto a l) (tree l i j) (tree r (- forks i 1) (- leaves j))))))`;

const SORTED = `${HEAP} (define-fun-rec sorted ((a L) (low Int) (high Int)) Bool
  (or (and (= low high) emp)
      (exists ((u L) (k Int)) (and (< low k) (sep (pto a u) (sorted u k high))))))`;

const DOUBLING = `${HEAP} (define-fun-rec power ((k Int)) Bool
  (or (and (= k 1) emp) (exists ((j Int)) (and (= k (* 2 j)) (power j)))))`;

/** The procedure, the definitions, an assertion with no model, and a near miss that has one. */
const REFUTED = {
  "one of two cells": [
    "osl",
    EITHER,
    "(sep (either x y) (pto x x) (pto y y))",
    "(sep (either x y) (pto x x) (pto z y))",
  ],
  parity: ["osl", steps(2), "(list x 1000001)", "(list x 1000000)"],
  "a gap between sums": ["osl", steps(5, 7), "(list x 23)", "(list x 24)"],
  "steps both ways": ["osl", steps(6, "(- 4)"), "(list x (- 7))", "(list x (- 6))"],
  "a length that allocates": [
    "osl",
    steps(1),
    "(and (< 0 n) (sep (list x n) (list x n)))",
    "(and (<= 0 n) (sep (list x n) (list x n)))",
  ],
  "two counters": ["osl", TREE, "(tree x n n)", "(tree x n (+ n 1))"],
  "a disjunction under a quantifier": [
    "osl",
    steps(3),
    "(exists ((k Int)) (or (list x (+ (* 3 k) 1)) (sep (list y 3) (list y 6))))",
    "(exists ((k Int)) (or (list x (+ (* 3 k) 1)) (sep (list y 3) (list z 6))))",
  ],
  "the size of a set": [
    "osl",
    COLLECTED,
    "(and (= (set.card S) 101) (pairs x S))",
    "(and (= (set.card S) 100) (pairs x S))",
  ],
  "the size of an index": [
    "osl",
    `${steps(1)} (declare-const S (Set L))`,
    "(and (< n (set.card S)) (index S (list x n)))",
    "(and (<= n (set.card S)) (index S (list x n)))",
  ],
  "a diagram": [
    "symbolic",
    EITHER,
    "(and (= y z) (sep (either x y) (either x z) (either z x)))",
    "(sep (either x y) (either x z) (either z x))",
  ],
  "a leaf that is inlined": [
    "symbolic",
    `${HEAP} (define-fun-rec leaf ((a L) (c L)) Bool
       (exists ((u L)) (and (or (= u a) (= u null)) (= u c) (pto a u))))
     (define-fun-rec chain ((a L) (c L)) Bool (or (leaf a c) (exists ((u L)) (sep (leaf a u) (chain u c)))))`,
    "(and (distinct x y null) (chain x y))",
    "(and (distinct x y) (chain x y))",
  ],
  "an order": [
    "unfolding",
    SORTED,
    "(and (distinct n m) (sep (sorted x n m) (sorted x 0 1)))",
    "(sep (sorted x n m) (sorted x 0 1))",
  ],
  "unfolding beyond the invariant": ["unfolding", DOUBLING, "(power 12)", "(power 16)"],
};

/** With one procedure alone, no prover can step in. */
async function certified(script: string, procedure: string) {
  const commands = "(check-sat) (get-proof) (get-info :evidence)";
  const [answer, ...rest] = await responses(`${script} ${commands}`, { only: [procedure] });
  expect([answer, rest.pop()]).toEqual(["unsat", "(:evidence proof)"]);
  return rest.join("\n");
}

describe.each(Object.entries(REFUTED))("%s", (_, [procedure, definitions, refuted, nearMiss]) => {
  const script = `${definitions} (assert ${refuted})`;

  test("has a proof that fits no satisfiable problem, and needs its invariant", async () => {
    const proof = await certified(script, procedure);
    const check = checkerOf(script);

    expect(await check(proof)).toBe("accepted");
    expect(await checkerOf(`${definitions} (assert ${nearMiss})`)(proof)).not.toBe("accepted");
    expect(await check(proof.replace(/\(invariant[^]*?(?=\(case)/, ""))).toMatch(/not follow/);
  });
});

test("each part of a certificate is checked", async () => {
  const script = `${steps(2)} (assert (and (< 0 n) (or (= n 7) (= x y)) (sep (list x n) (pto y y))))`;
  const proof = (await certified(script, "osl")).replace(/\s+/g, " ");
  const check = checkerOf(script);

  const corruptions: [RegExp, string][] = [
    [/\(flag \S+ \S+\)/, ""],
    [/\(flag (\S+) \S+\)/, "(flag $1 y)"],
    [/\(and owns!1/, "(and"],
    [/\(and owns!1/, "(and (not owns!1)"],
    [/\(= a!1 \(as nil L\)\)/, "(= a!1 y)"],
    [/\(= k!1 0\)/, "(= k!1 1)"],
    [/\(mod k!1 2\)/, "(mod k!1 4)"],
    [/\(mod k!1 2\)/, "(mod k!1 1)"],
    [/\(<= 2 k!1\)/, "(<= 3 k!1)"],
    [/\(or/, "(and"],
    [/\(case \(absurd\)\)/, ""],
  ];
  expect(await check(proof)).toBe("accepted");
  for (const [part, replacement] of corruptions) {
    expect(proof).toMatch(part);
    expect(await check(proof.replace(part, replacement)), `${part}`).not.toBe("accepted");
  }
});

test("a proof is built for --certify, and not unasked", async () => {
  const script = `${BOTH_TAKEN} (check-sat) (get-info :evidence)`;
  expect(await responses(script)).toEqual(["unsat", "(:evidence procedure)"]);
  expect(await responses(script, { certify: true, only: ["osl"] })).toEqual([
    "unsat",
    "(:evidence proof)",
  ]);
});

test("an entailment whose left side has no model has the same proof", async () => {
  const script = `${BOTH_TAKEN} (assert (not (wand (pto z z) (either z z))))`;
  expect(await checkerOf(script)(await certified(script, "osl"))).toBe("accepted");
});

test("such an entailment prints version 1 where the prover finds a proof", async () => {
  const script = `${HEAP} (define-fun-rec ends ((a L) (c L) (k Int)) Bool
      (or (and (= k 0) (or (pto a a) (pto c c))) (exists ((u L)) (sep (pto a u) (ends u c (- k 2))))))
    (assert (and (distinct x y) (sep (ends x y n) (pto x z) (pto y z)))) (assert (not emp))`;
  const [, ...proof] = await responses(`${script} (check-sat) (get-proof)`);

  expect(proof.join(" ")).toMatch(/^\(proof :version 1/);
  expect(await certified(script, "osl")).toMatch(/^\(proof :version 4/);
});
