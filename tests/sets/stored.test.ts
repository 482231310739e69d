// Sets inside arrays, which the reduction replaces by handles.
import { expect, test } from "vitest";
import { answer, responses } from "../support/scripts.js";

/** Stores at the empty set and at one singleton turn one constant array into another. */
function twoSetsCoverAll(sort, member) {
  const constant = (value) => `((as const (Array (Set ${sort}) Int)) ${value})`;
  const once = `(store ${constant(0)} (as set.empty (Set ${sort})) 1)`;
  return `(assert (= (store ${once} (set.singleton ${member}) 1) ${constant(1)}))`;
}

test("sets over a sort that may have one value are not taken to be infinitely many", async () => {
  const script = `(declare-sort U 0)(declare-const u U)${twoSetsCoverAll("U", "u")}`;
  expect(await answer(script)).not.toBe("unsat");
});

test("sets over a sort of known size are as many as they should be", async () => {
  const unit = "(declare-datatype Unit ((unit)))";
  expect(await answer(unit + twoSetsCoverAll("Unit", "unit"))).toBe("sat");
  expect(await answer(twoSetsCoverAll("Int", "0"))).toBe("unsat");
});

const FILLED = `
  (declare-const a (Array Int (Set Int)))
  (assert (= a ((as const (Array Int (Set Int))) (set.singleton 1))))`;

test("a constant array of sets is rewritten to one of a literal, as cvc5 demands", async () => {
  const plain = await responses(`${FILLED}(check-sat)`, { rewrite: true });
  expect(plain.join("\n")).toMatch(/\(\(as const \(Array Int Int\)\) \d+\)/);
});

test("a stored value equals the other terms for the same set, and no others", async () => {
  const isAt = (set) => `${FILLED}(declare-const x Int)(assert (= (select a 3) ${set}))`;
  expect(await answer(isAt("(set.singleton x)"))).toBe("sat");
  expect(await answer(isAt("(set.singleton 2)"))).toBe("unsat");
});

test("a set may be stored first as a term and then as a value", async () => {
  const script = `
    (declare-fun f ((Set Int)) Int)
    (assert (= 1 (f (set.insert 1 (set.insert 2 (set.singleton 3))))))
    (assert (= 2 (f (set.union (set.insert 1 (set.singleton 2)) (set.singleton 3)))))
    (assert (= 2 (f (set.insert 1 2 (set.singleton 3)))))`;
  expect(await answer(script)).toBe("unsat");
});
