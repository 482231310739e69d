import { expect, test } from "vitest";
import { printSort, printTerm } from "../../src/logic/printer.js";
import { element } from "../../src/logic/terms.js";
import { Script } from "./script.js";

const HEAP = "(declare-sort Loc 0) (declare-heap (Loc Loc))";

test.each([
  ["", "(bagsum (bag 1) (bagn 2 3) (bagunion emptybag emptybag))"],
  ["", "(bag.union_disjoint (bag 1 1) (as bag.empty (Bag Int)))"],
  ["", "(ite (< (bag 1) (bag 2)) (bagmin emptybag) 3)"],
  ["(set-logic QF_SLRDI)", "(subset (bagunion (bag 1) (bag 2)) (bag.union_max emptybag emptybag))"],
  ["(declare-const emptybag BagInt)", "(baginter emptybag (as bag.empty BagInt))"],
  [HEAP, "(sep sep.emp (pto (as nil Loc) (as nil Loc)))"],
  [HEAP, "(as sep.nil Loc)"],
])("after %j, %s prints as it was written", (preamble, text) => {
  const script = new Script(preamble);
  expect(printTerm(script.term(text), script.elaborator.notation())).toBe(text);
});

test("an element carries its sort", () => {
  const { elaborator } = new Script(HEAP);
  const first = element(elaborator.layers[0].location, 0);
  expect(printTerm(first, elaborator.notation())).toBe("(as @Loc_0 Loc)");
});

test("a faulty command does not choose the spelling", () => {
  const script = new Script();
  script.error("(assert emptybag)");
  expect(printSort(script.term("(bag 1 1)").sort, script.elaborator.notation())).toBe("(Bag Int)");
});
