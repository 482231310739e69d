import { expect, test } from "vitest";
import { refuteByInstances } from "../../src/evidence/boolean/refutation.js";
import { Budget } from "../../src/logic/budget.js";
import { queryOf, sharedBackend } from "../support/scripts.js";
import { Random, seeds } from "../support/random.js";
import { DIALECTS, randomScript } from "./formulas.js";
import { hasSmallModel } from "./oracle.js";
import { solve } from "./solve.js";

async function refutes(script) {
  const { query, context, verdict } = await solve(script);
  const isRefuted = await refuteByInstances(query, context.decide, context.budget);
  return { query, verdict, isRefuted };
}

const HEAP = `(declare-heap (Int Int)) (declare-const x Int) (declare-const y Int)`;
const NON_EMPTY = "(not sep.emp)";

test.each([
  [true, "(pto x 1)", "(sep (pto x 1) (wand (pto x 2) (pto x 2)))"],
  [false, "(pto x 1)", "(sep (pto x 1) (wand (pto x 2) (pto x 1)))"],
  [true, "(and (distinct y sep.nil) (sep (pto y 2) (wand (pto y 2) (pto x 1))))", "(pto x 1)"],
  [false, "(wand (pto y 2) false)", "(sep (exists ((v Int)) (pto y v)) true)"],
  [false, "(wand (pto y 2) false)", "(not sep.emp)"],
  [true, "(sep (pto x 1) (pto y 2))", `(sep (pto y 2) ${NON_EMPTY})`],
  [false, `(sep (pto x 1) ${NON_EMPTY})`, "(pto x 1)"],
  [false, `(sep ${NON_EMPTY} ${NON_EMPTY})`, "false"],
  [false, "sep.emp", `(wand ${NON_EMPTY} sep.emp)`],
  [true, "(sep (pto x 1) (pto y 2))", "(=> (= x y) sep.emp)"],
  [true, "(wand true (pto x 1))", "false"],
  [false, `(wand ${NON_EMPTY} ${NON_EMPTY})`, "false"],
  [true, "(ite (= x y) (pto x 1) (pto y 1))", "(xor sep.emp (pto y 1))"],
  [false, "(ite (= x y) (pto x 1) (pto y 2))", "(= sep.emp (pto y 2))"],
  [true, "(sep (exists ((v Int)) (pto x v)) (pto y 1))", "(distinct x y)"],
  [false, "(sep (exists ((v Int)) (pto v 1)) (pto y 1))", "false"],
  [false, "(sep (exists ((v Int)) (pto x v)) (exists ((v Int)) (pto y v)))", "false"],
  [true, "(forall ((v Int)) (pto sep.nil v))", "false"],
  [false, "(forall ((v Int)) (not (pto x v)))", "(not (pto y 1))"],
  [false, "(and (= x y) (pto x 1))", "(sep (pto x 1) (pto y 1))"],
  [false, "(sep (pto x 1) (pto y 1))", "(sep (pto x 1) sep.emp)"],
  [false, "(wand (pto x 1) (pto y 1))", "(wand (or (pto x 1) (pto x 2)) (pto y 1))"],
])("%s: %s entails %s", async (isValid, left, right) => {
  const { isRefuted } = await refutes(`${HEAP} (assert ${left}) (assert (not ${right}))`);
  expect(isRefuted).toBe(isValid);
});

test("a full heap of a finite sort has no location to spare", async () => {
  const script = `(declare-heap ((_ BitVec 1) Int)) (assert (wand ${NON_EMPTY} false))`;
  expect((await refutes(script)).isRefuted).toBe(false);
});

test.each([
  [true, "(wsep (pto x 1) (pto y true))", "(wsep (pto y true) true)"],
  [false, "(wsep (pto x 1) (pto y true))", "(sep (pto x 1) (pto y true))"],
  [false, "(wsep (pto x 1) (pto x true))", "false"],
  [false, "(pto x 1)", "(pto x true)"],
])("%s: over two layers, %s entails %s", async (isValid, left, right) => {
  const heap = HEAP.replace("(Int Int)", "(Int Int) (Int Bool)");
  const { isRefuted } = await refutes(`${heap} (assert ${left}) (assert (not ${right}))`);
  expect(isRefuted).toBe(isValid);
});

test("large unfoldings are compared part by part, in any order", async () => {
  const names = new Set();
  const tree = (root, depth, isStrict) => {
    names.add(root);
    const leaf = `(and (= ${isStrict ? `${root} sep.nil` : `sep.nil ${root}`}) sep.emp)`;
    if (depth === 0) return leaf;

    const [left, right] = ["l", "r"].map((side) => tree(root + side, depth - 1, isStrict));
    const cell = `(pto ${root} (node ${root}l ${root}r))`;
    return isStrict
      ? `(or ${leaf} (and (distinct ${root}l ${root}r) (sep ${cell} ${left} ${right})))`
      : `(or (sep ${right} ${left} ${cell}) ${leaf})`;
  };
  const assertions = `(assert ${tree("t", 6, true)}) (assert (not ${tree("t", 6, false)}))`;
  const query = queryOf(`(declare-sort Loc 0) (declare-datatype Node ((node (l Loc) (r Loc))))
    (declare-heap (Loc Node)) ${[...names].map((name) => `(declare-const ${name} Loc)`).join("")}
    ${assertions}`);

  const decide = (formulas, budget) => sharedBackend().check(formulas, budget);
  expect(await refuteByInstances(query, decide, Budget.unlimited().part(200))).toBe(true);
});

test("what is refuted by instances has no model", { timeout: 600_000 }, async () => {
  let count = 0;

  for (const dialect of Object.values(DIALECTS)) {
    for (const seed of seeds(15)) {
      const script = randomScript(new Random(seed), dialect);
      const { query, verdict, isRefuted } = await refutes(script);
      if (!isRefuted) continue;

      count++;
      expect(verdict.answer, script).not.toBe("sat");
      expect(hasSmallModel(query, dialect.bounds), script).toBe(false);
    }
  }
  expect(count).toBeGreaterThan(10);
});
