// The rules of the wand, in proofs that are written by hand and then corrupted.
import { expect, test } from "vitest";
import { entailment, LISTS } from "../wands/entailments.js";
import { checkerOf } from "./replay.js";

const check = (left, right, proof, preamble = LISTS) =>
  checkerOf(preamble + entailment(left, right))(`(proof :version 2 ${proof})`);

const APPLIED = ["(sep (list y) (wand (list y) (list x)))", "(list x)"];
const APPLYING = "(case (modus-ponens 1 0 (atoms 0) (case (close 0 (atoms 2)))))";

const PACKAGED = ["(pto x y)", "(wand (list y) (list x))"];
const PACKAGING =
  "(case (package 0 (case (fold (list x) 1 (terms y) (atoms 0 1)) (close 0 (atoms 2)))))";

test("the proofs are accepted as they are, but not as version 1", async () => {
  expect(await check(...APPLIED, APPLYING)).toBe("accepted");
  expect(await check(...PACKAGED, PACKAGING)).toBe("accepted");

  const old = await checkerOf(LISTS + entailment(...PACKAGED))(`(proof :version 1 ${PACKAGING})`);
  expect(old).not.toBe("accepted");
});

// prettier-ignore
test.each([
  ["the atom is no wand", APPLIED, APPLYING.replace("1 0 (atoms 0)", "0 0 (atoms 1)"), /a wand is expected/],
  ["the premise is missing", APPLIED, APPLYING.replace("(atoms 0)", ""), /number of atoms/],
  ["the wand is its own premise", APPLIED, APPLYING.replace("(atoms 0)", "(atoms 1)"), /no atom 1/],
  ["there is no such case", APPLIED, APPLYING.replace("1 0", "1 1"), /no such case/],
  ["the premise is kept", [APPLIED[0], "(sep (list y) (list x))"], APPLYING.replace("(atoms 2)", "(atoms 0 2)"), /no atom 0/],
  ["the premise is another", [APPLIED[0].replace("(list y)", "(list z)"), APPLIED[1]], APPLYING, /does not follow/],
  ["its guard is unknown", ["(sep (list y) (wand (and (= x z) (list y)) (list x)))", "(list x)"], APPLYING, /does not follow/],
  ["a case of the conclusion is skipped", ["(sep (list y) (wand (list y) (or (list x) emp)))", "(list x)"], APPLYING, /number of cases/],
  ["a case of the premise is skipped", [PACKAGED[0], "(wand (or (list y) emp) (list x))"], PACKAGING, /number of cases/],
  ["the wand has a neighbour", [PACKAGED[0], `(sep ${PACKAGED[1]} (pto z z))`], PACKAGING, /by itself/],
  ["the wand has a condition", [PACKAGED[0], `(and (= y z) ${PACKAGED[1]})`], PACKAGING, /by itself/],
  ["the premise is dropped", [PACKAGED[0], "(wand (list y) (pto x y))"], "(case (package 0 (case (close 0 (atoms 0)))))", /left over/],
  ["the outer conclusion is closed inside", ["emp", "(or (wand (list x) false) (list x))"],
    "(case (package 0 (case (close 1 (atoms 0)))))", /no such case/],
  ["a universal variable is chosen", ["(pto x y)", "(sep (forall ((a L)) (wand (list a) (list x))) emp)"],
    PACKAGING.replace("(case (fold", "(case (names y) (fold"), /does not follow/],
])("refused if %s", async (_, sides, proof, cause) => {
  expect(await check(...sides, proof)).toMatch(cause);
});

test("a wand is not applied to a premise that it is only overlaid with", async () => {
  const layers = "(declare-sort L 0) (declare-heap (L L) (L Int)) (declare-const x L)";
  const left = (join) => `(${join} (pto x 1) (wand (pto x 1) false))`;
  const proof = "(case (modus-ponens 1 0 (atoms 0)))";

  expect(await check(left("sep"), "(pto x 2)", proof, layers)).toBe("accepted");
  expect(await check(left("wsep"), "(pto x 2)", proof, layers)).toMatch(/does not follow/);
});

// The lemma sets the cell aside and applies itself to the rest, which is no smaller than its own heap.
test("a cell that a packaged wand has added does not make the heap smaller", async () => {
  const claim = "(wand (pto x x) false)";
  const lemma = `(lemma bad (entails (heap ${claim}))
    (by (package 0 (case (apply bad) (modus-ponens 1 0 (atoms 0))))))`;
  const proof = `${lemma} (case (apply bad) (close 0 (atoms 0)))`;
  expect(await check("emp", claim, proof)).toMatch(/does not descend/);
});

test("a cell outside the wand is not apart from its premise", async () => {
  const claim = "(wand (pto x x) false)";
  const lemma = `(lemma bad (entails (heap ${claim})) (by (package 0 (case (absurd)))))`;
  const proof = `${lemma} (case (apply bad) (close 0 (atoms 0 1)))`;
  expect(await check("(pto x y)", `(sep (pto x y) ${claim})`, proof)).toMatch(/does not follow/);
});
