// The rules of shares, in proofs that are written out and then corrupted.
import { expect, test } from "vitest";
import { denial, FLAT, half, LAYERED, LINKED } from "../shares/preambles.js";
import { checkerOf } from "./replay.js";

interface Sample {
  preamble?: string;
  left: string;
  right: string;
  /** What stands before the case. */
  head?: string;
  steps: string;
}

function check({ preamble = LINKED, left, right, head = "", steps }: Sample, version = 3) {
  const proof = `(proof :version ${version} ${head} (case ${steps}))`;
  return checkerOf(denial(preamble, left, right))(proof);
}

const [TREE, CELL] = ["(tree x)", "(pto x (node a m))"];
const halves = (one, other = one) => `(sep ${half(one)} ${half(other)})`;
const precise = (call, inputs) => `(variables (u L) (v L)) (invariant ${call} (precise ${inputs}))`;
const JOINING = "(reshare (atoms 0 1) (terms 1.0)) (close 0 (atoms 2))";

const SPLIT = {
  left: TREE,
  right: halves(TREE),
  steps: "(reshare (atoms 0) (terms 0.5 0.5)) (close 0 (atoms 1 2))",
};
const JOIN = { left: halves(CELL), right: CELL, steps: JOINING };
const REJOIN = { left: halves(TREE), right: TREE, head: precise("(tree u)", "u"), steps: JOINING };
const SEGMENTS = {
  left: halves("(ls x y)"),
  right: "(ls x y)",
  head: precise("(ls u v)", "u v"),
  steps: JOINING,
};
const BLOCKS = { preamble: FLAT, left: halves("(blk a b)"), right: "(blk a b)", steps: JOINING };
const ARRAYS = {
  preamble: FLAT,
  left: halves("(array a b)"),
  right: "(array a b)",
  steps: JOINING,
};
const SPREAD = {
  left: half(`(sep ${TREE} (tree y))`),
  right: halves(TREE, "(tree y)"),
  steps: "(close 0 (atoms 0 1))",
};

const PARTS = ["(pto x (fork a b))", "(tree a)", "(tree b)"];
const APART = `(sep ${PARTS.map(half).join(" ")})`;
const FOLD = {
  left: half(`(sep ${PARTS.join(" ")})`),
  right: half(TREE),
  steps: `(fold ${half(TREE)} 1 (terms a b) (atoms 0 1 2)) (close 0 (atoms 3))`,
};
const LIFT = {
  ...FOLD,
  head: `(lemma grow (for x a b) (heap ${PARTS.join(" ")}) (entails (heap ${TREE}))
    (by (fold ${TREE} 1 (terms a b) (atoms 0 1 2)) (close 0 (atoms 3))))`,
  steps: "(apply grow (share 0.5) (terms x a b) (atoms 0 1 2)) (close 0 (atoms 3))",
};

const each = (body) => `(sep.each ((i Int)) (and (<= a i) (< i b)) ${body})`;
const recast = (left, right) => ({
  preamble: FLAT,
  left,
  right,
  steps: `(recast 0 ${right}) (close 0 (atoms 1))`,
});
const DISTRIBUTE = recast(half(each("(pto i 0)")), each(half("(pto i 0)")));
const COLLECT = recast(DISTRIBUTE.right, DISTRIBUTE.left);
const ADJACENT = {
  preamble: FLAT,
  left: halves("(blk a k)", "(blk k b)"),
  right: half("(sep (blk a k) (blk k b))"),
  steps: "(close 0 (atoms 0 1))",
};

const RECORD = half("(wsep (pto x 1) (pto x true))");
const FOOTPRINTS = {
  preamble: LAYERED,
  left: "(sep (index S (pto x 1)) (index T true))",
  right: "(= (set.inter S T) (as set.empty (Set L)))",
  steps: "(absurd)",
};

const ACCEPTED = {
  SPLIT,
  JOIN,
  REJOIN,
  SEGMENTS,
  BLOCKS,
  ARRAYS,
  SPREAD,
  FOLD,
  LIFT,
  DISTRIBUTE,
  COLLECT,
  ADJACENT,
  FOOTPRINTS,
};

test.each(Object.entries(ACCEPTED))("%s is accepted", async (_, sample) => {
  expect(await check(sample)).toBe("accepted");
});

const split = (fractions, right) => ({
  ...SPLIT,
  right,
  steps: SPLIT.steps.replace("0.5 0.5", fractions),
});

const UNFOUNDED: Record<string, Sample> = {
  "shares that add up to more": split("0.5 0.75", `(sep ${half(TREE)} (share 0.75 ${TREE}))`),
  "shares that add up to less": split("0.5 0.25", `(sep ${half(TREE)} (share 0.25 ${TREE}))`),
  "a negative share": split("1.5 (- 0.5)", `(sep (share 1.5 ${TREE}) (share (- 0.5) ${TREE}))`),
  "the share 0": split("1.0 0.0", `(sep ${TREE} (share 0.0 ${TREE}))`),
  "another fraction in a match": { ...SPLIT, right: `(sep ${half(TREE)} (share 0.25 ${TREE}))` },
  "a half for the whole": { left: half(CELL), right: CELL, steps: "(close 0 (atoms 0))" },
  "halves of two cells": { ...JOIN, left: halves(CELL, "(pto y (node a m))") },
  "halves of two trees": { ...REJOIN, left: halves(TREE, "(tree y)") },
  "halves of two blocks": { ...BLOCKS, left: halves("(blk a b)", "(blk a k)") },
  "halves of two arrays": { ...ARRAYS, left: halves("(array a b)", "(array a k)") },
  "halves of ranges with open addresses": {
    ...ARRAYS,
    left: halves(each("(exists ((j Int)) (pto j i))")),
    right: each("(exists ((j Int)) (pto j i))"),
  },
  "halves of any heaps": { left: halves("true"), right: half("(share 1.0 true)"), steps: JOINING },
  "a rejoining without precision": { ...REJOIN, head: "" },
  "precision in no parameter": { ...REJOIN, head: precise("(tree u)", "") },
  "precision in too few parameters": { ...SEGMENTS, head: precise("(ls u v)", "u") },
  "precision of a path that may go round": {
    left: halves("(path x y)"),
    right: "(path x y)",
    head: precise("(path u v)", "u v"),
    steps: JOINING,
  },
  "precision whatever the fraction": {
    left: halves("(seen x p)", "(seen x q)"),
    right: "(seen x p)",
    head: "(variables (u L) (s Real)) (invariant (seen u s) (precise u))",
    steps: JOINING,
  },
  "collecting trees that may overlap": { ...SPREAD, left: SPREAD.right, right: SPREAD.left },
  "folding parts that may overlap": { ...FOLD, left: APART },
  "a lemma on parts that may overlap": { ...LIFT, left: APART },
  "a lemma at another fraction": { ...LIFT, steps: LIFT.steps.replace("0.5", "0.25") },
  "collecting halves that were split": { ...SPLIT, right: half(`(sep ${TREE} ${TREE})`) },
  "collecting blocks that may overlap": {
    ...ADJACENT,
    left: halves("(blk a k)", "(blk n b)"),
    right: half("(sep (blk a k) (blk n b))"),
  },
  "collecting members that overlap": recast(each(half("(pto k 0)")), half(each("(pto k 0)"))),
  "collecting no members at any fraction": recast(
    each("(share p (pto i 0))"),
    `(share p ${each("(pto i 0)")})`,
  ),
  "distributing another fraction": recast(DISTRIBUTE.left, each("(share 0.25 (pto i 0))")),
  "an empty share out of bounds": {
    left: "sep.emp",
    right: "(share p sep.emp)",
    steps: "(close 0)",
  },
  "halves as distinct cells": { left: halves(CELL), right: "false", steps: "(absurd)" },
  "a share as an allocation": {
    left: "(seen x p)",
    right: "(seen x p)",
    head: "(variables (u L) (s Real)) (invariant (seen u s) (allocates u (distinct u (as nil L))))",
    steps: "(close 0 (atoms 0))",
  },
  "disjoint footprints of any heaps": {
    ...FOOTPRINTS,
    left: "(sep (index S true) (index T true))",
  },
  "a sep between parts of records": {
    preamble: LAYERED,
    left: `(sep ${RECORD} ${half("true")})`,
    right: `(wsep (sep ${half("(pto x 1)")} ${half("true")}) ${half("(pto x true)")})`,
    steps: "(close 0 (atoms 0 2 1))",
  },
};

test.each(Object.entries(UNFOUNDED))("the checker refuses %s", async (_, sample) => {
  expect(await check(sample)).toMatch(/a side condition does not follow|two atoms do not match/);
});

test("a share that is left aside is no descent", async () => {
  const shrink = `(variables (s Real)) (lemma shrink (for x a m s) (heap (share s ${CELL}))
    (by (reshare (atoms 0) (terms (/ s 2.0) (/ s 2.0))) (apply shrink (terms x a m (/ s 2.0)) (atoms 1))))`;
  const steps = "(apply shrink (terms x a m 0.5) (atoms 0))";
  expect(await check({ left: half(CELL), right: "false", head: shrink, steps })).toMatch(
    /does not descend/,
  );
});

test("an atom is not rejoined with itself", async () => {
  const steps = JOINING.replace("0 1", "0 0").replace("atoms 2", "atoms 1");
  expect(await check({ left: half(CELL), right: CELL, steps })).toMatch(/there is no atom 0/);
});

test("shares need version 3, and a heap that has them", async () => {
  expect(await check(SPLIT, 2)).toMatch(/need.* version 3/);

  const preamble = "(declare-heap (Int Int))";
  const steps = "(reshare (atoms 0) (terms 0.5 0.5)) (close 0 (atoms 1 2))";
  const sample = { preamble, left: "(pto 1 1)", right: "(sep (pto 1 1) true)", steps };
  expect(await check(sample)).toMatch(/only on a heap with shares/);
});
