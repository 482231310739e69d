import { expect, test } from "vitest";
import { Random, seeds } from "../support/random.js";
import { answer } from "../support/scripts.js";
import { hasCounterModel } from "./overlaid-oracle.js";
import { printEntailment, randomEntailment } from "./overlaid-syntax.js";
import { solveInProcess } from "./solve.js";

test("nested and overlaid entailments agree with brute force", { timeout: 600_000 }, async () => {
  const counts = { unsat: 0, sat: 0, refutedByBoth: 0, incomplete: 0, "outside-fragment": 0 };

  for (const seed of seeds(300)) {
    const problem = randomEntailment(new Random(seed));
    const script = printEntailment(problem);
    const verdict = await solveInProcess(script);
    counts[verdict.reason?.kind ?? verdict.answer]++;

    if (verdict.answer === "unsat")
      expect(hasCounterModel(problem), `seed ${seed}\n${script}`).toBe(false);
    if (verdict.answer === "sat" && hasCounterModel(problem)) counts.refutedByBoth++;
  }

  // The evaluator has checked each counter-model. A few need more locations than brute force has.
  expect(counts.refutedByBoth).toBeGreaterThan(0.9 * counts.sat);
  expect(counts.unsat).toBeGreaterThan(counts.sat / 4);
  expect(counts.incomplete).toBeLessThan((counts.sat + counts.unsat) / 50);
});

test("they have the same answers over integers, with comparisons that only arithmetic can read", async () => {
  for (const seed of seeds(40)) {
    const script = printEntailment(randomEntailment(new Random(seed)));
    const expected = (await solveInProcess(script)).answer;
    if (expected === "unknown") continue;

    const overIntegers = script
      .replace("(declare-sort Loc 0)", "(define-sort Loc () Int)")
      .replaceAll(/\(distinct ([a-e]) ([a-e])\)/g, "(or (< $1 $2) (> $1 $2))");
    expect(await answer(overIntegers), overIntegers).toBe(expected);
  }
});
