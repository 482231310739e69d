// `:heap-shares` changes what `sep` means, so nothing may pass between the two meanings.
import { expect, onTestFinished, test, vi } from "vitest";
import { hasShares } from "../../src/logic/shares.js";
import { inductionPlugin } from "../../src/theories/induction/plugin.js";
import { checkerOf } from "../proofs/replay.js";
import { answer, responses } from "../support/scripts.js";
import { denial, half, LINKED } from "./preambles.js";

const SHARES = "(set-option :heap-shares true)";
const HEAP = "(declare-sort L 0) (declare-heap (L L)) (declare-const x L) (declare-const y L)";
const IN_TWO = "(assert (sep (not sep.emp) (not sep.emp)))";

test("the option can change once the heap is gone", async () => {
  const check = `${HEAP} (assert (pto x y)) ${IN_TWO} (check-sat)`;
  const script = `(push 1) ${SHARES} ${check} (pop 1) (set-option :heap-shares false) ${check}
    (reset) ${SHARES} ${check} (reset) ${check}`;
  expect(await responses(script)).toEqual(["sat", "unsat", "sat", "unsat"]);
});

test("the fields of the 2014 dialect have shares", async () => {
  const cell = "(pto x (ref link x))";
  const heap = "(declare-sort L 0) (declare-fun link () (Field L L)) (declare-fun x () L)";
  const check = `${heap} (assert ${cell}) ${IN_TWO} (check-sat)`;
  const halves = `(check-entail ${cell} (ssep (share 0.5 ${cell}) (share 0.5 ${cell})))`;

  const script = `${SHARES} ${check} ${halves} (reset) ${check}`;
  expect(await responses(script)).toEqual(["sat", "valid", "unsat"]);
});

test("a proof that needs whole cells is refused on a heap with shares", async () => {
  const owner = "(index (set.singleton x) true)";
  const script = denial(HEAP, `(sep ${owner} ${owner})`, "(pto y y)");
  const [given, proof] = await responses(`${script} (check-sat) (get-proof)`, {
    only: ["induction"],
  });

  expect(given).toBe("unsat");
  expect(await checkerOf(script)(proof)).toBe("accepted");
  expect(await checkerOf(`${SHARES} ${script}`)(proof)).not.toBe("accepted");
});

test("a lemma that needs shares is not granted to the procedures for whole cells", async () => {
  const owner = "(index (set.singleton u) true)";
  const script = `${SHARES} ${HEAP} (declare-fun f (Int) Int)
    (define-fun-rec cell ((u L)) Bool (pto u u))
    (assume-lemma halves ((u L)) (cell u) (sep ${owner} ${owner}))
    (assume-lemma positive ((i Int)) true (> (f i) 0))
    (check-entail (and (> (f 0) 5) (cell x)) (pto y y))`;
  const solve = vi.spyOn(inductionPlugin, "solve");
  onTestFinished(() => solve.mockRestore());
  expect(await responses(script, { only: ["whole-cells", "induction"] })).toEqual(["invalid"]);

  const plain = solve.mock.calls.filter(([query]) => !hasShares(query.layers));
  expect(plain.length).toBeGreaterThan(1);
  expect(plain.filter(([, context]) => context.lemmas.takesGrants)).toHaveLength(0);
});

test.each([
  [half("(cell x)"), half("true")],
  [half("(sep (cell x) (tree y))"), half("true")],
  [`(sep ${half("(cell x)")} (cell y))`, `(sep (cell y) ${half("true")})`],
])("%s is a share of some heap", async (left, right) => {
  expect(await answer(denial(LINKED, left, right), { only: ["induction"] })).toBe("unsat");
});

test("two shares that may overlap are not one share of some heap", async () => {
  const left = `(sep ${half("(cell x)")} ${half("(cell y)")})`;
  expect(await answer(denial(LINKED, left, half("true")))).toBe("sat");
});
