import { expect, test } from "vitest";
import { refuteByInstances } from "../../src/evidence/boolean/refutation.js";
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
])("%s: %s entails %s", async (isValid, left, right) => {
  const { isRefuted } = await refutes(`${HEAP} (assert ${left}) (assert (not ${right}))`);
  expect(isRefuted).toBe(isValid);
});

test("what is refuted by instances has no model", { timeout: 600_000 }, async () => {
  let count = 0;

  for (const dialect of Object.values(DIALECTS).filter(({ binders }) => !binders)) {
    for (const seed of seeds(25)) {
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
