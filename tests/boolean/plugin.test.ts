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
  ["too many cells to compare in pairs", tree("t", 8, anything), tree("t", 8, sonsDiffer), "sat"],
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

const CELLS = `(declare-sort Loc 0) (declare-heap (Loc Loc))
  (declare-const x Loc) (declare-const y Loc)`;

test("idle variables of a finite sort need no spare values", async () => {
  const { verdict } = await solve(`${CELLS} (declare-datatype Side ((left) (right)))
    (assert (or (pto x x) (sep (pto x x) (pto y y))))
    (assert (forall ((a Side) (b Side) (c Side) (d Side) (e Side) (v Loc)) (not (pto x v))))`);
  expect(verdict.answer).toBe("sat");
});

test("a witness stays out of an inner copy of its own quantifier", async () => {
  const { verdict } = await solve(`${CELLS} (declare-const p Bool)
    (define-fun also ((b Bool) (z Loc)) Bool (exists ((v Loc)) (and (= v z) b)))
    (assert (sep (pto x x) (pto y y)))
    (assert (not (also (not (also p y)) x)))`);
  expect(verdict.answer).toBe("sat");
});

test.each([
  ["(sep (pto y y) true)", "sat"],
  ["(sep (pto y x) (pto x y) true)", "unsat"],
])("a large heap whose cells must alias: %s", async (part, expected) => {
  const names = Array.from({ length: 60 }, (_, index) => `c${index}`);
  const { verdict } = await solve(`${CELLS}
    ${names.map((name) => `(declare-const ${name} Loc)`).join(" ")}
    (assert (sep ${names.map((name) => `(pto ${name} ${name})`).join(" ")})) (assert ${part})`);
  expect(verdict.answer).toBe(expected);
});
