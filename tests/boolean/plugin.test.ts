import { expect, test } from "vitest";
import { answer } from "../support/scripts.js";
import { solve } from "./solve.js";

const HEAP = "(declare-sort Loc 0) (declare-datatype Node ((node (l Loc) (r Loc))))";

/** The trees up to a depth, with a constant for each path. `extra` is a conjunct at each node. */
function tree(path: string, depth: number, extra: (path: string) => string) {
  const leaf = `(and (= ${path} nil) sep.emp)`;
  if (depth === 0) return leaf;

  const sons = ["l", "r"].map((side) => tree(path + side, depth - 1, extra)).join(" ");
  return `(or ${leaf} (and ${extra(path)} (sep (pto ${path} (node ${path}l ${path}r)) ${sons})))`;
}

function entailment(left: string, right: string) {
  const names = [...new Set(`${left} ${right}`.match(/\bt[lr]*\b/g))];
  return `${HEAP} (declare-heap (Loc Node))
    ${names.map((name) => `(declare-const ${name} Loc)`).join(" ")}
    (assert ${left}) (assert (not ${right}))`;
}

const anything = () => "true";
const sonsDiffer = (path) => `(distinct ${path}l ${path}r)`;
const sonsDifferOrAreNil = (path) => `(or (= ${path}l nil) ${sonsDiffer(path)})`;

test.each([
  ["dropped conjuncts", tree("t", 7, sonsDiffer), tree("t", 7, anything), "unsat"],
  ["added conjuncts", tree("t", 5, anything), tree("t", 5, sonsDiffer), "sat"],
  ["implied conjuncts", tree("t", 4, anything), tree("t", 4, sonsDifferOrAreNil), "unsat"],
  ["a deeper right side", tree("t", 4, anything), tree("t", 5, anything), "unsat"],
  ["a deeper left side", tree("t", 5, anything), tree("t", 4, anything), "sat"],
])("unfolded trees: %s", async (_, left, right, expected) => {
  expect(await answer(entailment(left, right))).toBe(expected);
});

test("deep nesting needs no deep call stack", async () => {
  const depth = 3000;
  const formula = `${"(not (wand sep.emp ".repeat(depth)}(pto t (node t t))${"))".repeat(depth)}`;
  const { verdict } = await solve(entailment(formula, "(pto t (node t t))"));
  expect(verdict.answer).toBe("unsat");
});

test("a heap larger than any that is tried is not ruled out", async () => {
  const successors = "(=> (and (<= 0 a 50) (sep (pto a 0) true)) (sep (pto (+ a 1) 0) true))";
  const { verdict } = await solve(`(declare-heap (Int Int))
    (assert (sep (pto 0 0) true)) (assert (forall ((a Int)) ${successors}))`);
  expect(verdict.answer).toBe("unknown");
});
