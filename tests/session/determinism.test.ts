import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Budget } from "../../src/logic/budget.js";
import { folderOf, slsmt } from "../support/program.js";

/** Makes the clock that the solver reads run 40 times as fast, as it seems on a slow machine. */
const SLOW_MACHINE = `
  const uptime = process.uptime;
  process.uptime = () => 40 * uptime();`;

test.each(["induction", "leaves-in-a-list", "tree-counter-model", "overlaid-counter-model"])(
  "%s takes the same steps on a slow machine that collects garbage all the time",
  async (name) => {
    const input = `${readFileSync(`examples/${name}.smt2`, "utf8")} (get-info :work)`;
    const folder = folderOf({ "slow.cjs": SLOW_MACHINE });
    const env = { NODE_OPTIONS: `--require ${folder}/slow.cjs --max-semi-space-size=1` };

    const usual = await slsmt([], { input });
    const slow = await slsmt([], { input, env });

    expect(Number(/\(:work (.*)\)$/.exec(usual.stdout)[1])).toBeGreaterThan(1);
    expect(slow.stdout).toBe(usual.stdout);
  },
);

test("a proof's text does not depend on how many terms were built before", async () => {
  const script = readFileSync("examples/induction.smt2", "utf8");
  const input = script.replace("(get-info :evidence)", "(get-proof)");

  const usual = await slsmt([], { input });
  const later = await slsmt([], { input: `(define-const unused Int (+ 1 2)) ${input}` });

  expect(usual.stdout).toContain("(lemma ");
  expect(later.stdout).toBe(usual.stdout);
});

test("a turn ends after the same number of steps each time", async () => {
  const stepsIn = async (portion, budget = Budget.of(Infinity)) => {
    let steps = 0;
    await budget.turn(portion, (turn) => {
      for (; ; steps++) turn.check();
    });
    return steps;
  };

  expect(await stepsIn(3.01)).toBe(100);
  expect(await stepsIn({ share: 1 / 2 }, Budget.unlimited().part(6.02))).toBe(100);
  expect(await stepsIn({ share: 1 / 2, milliseconds: 3.01 })).toBe(100);
  await expect(stepsIn(10, Budget.unlimited().part(3))).rejects.toThrow("time limit");
});
