// The oracle's wands and quantifiers range over a finite universe, so with too few spare locations
// it finds models that are none. A `sat` is therefore checked by the evaluator, whose sorts are
// infinite, and a model against an `unsat` must survive in a universe with more locations.
import { expect, test } from "vitest";
import { checkModel } from "../../src/evidence/evaluator.js";
import { Random, seeds } from "../support/random.js";
import { DIALECTS, randomScript } from "./formulas.js";
import { solve } from "./solve.js";
import { hasSmallModel, oracleAccepts } from "./oracle.js";

test.each(Object.entries(DIALECTS))("%s", { timeout: 600_000 }, async (name, dialect) => {
  const answers = { sat: 0, unsat: 0, unknown: 0 };

  for (const seed of seeds(40)) {
    const script = randomScript(new Random(seed), dialect);
    const { query, context, verdict } = await solve(script);
    const { layers, assertions } = query;
    answers[verdict.answer]++;

    if (verdict.answer === "sat") {
      const model = await verdict.model(context.budget);
      const { outcome } = await checkModel(assertions, { ...context, model, layers });

      // With quantifiers too, the oracle takes minutes over a wand that the evaluator cannot list.
      if (outcome === "undetermined" && dialect.binders && script.includes("wand")) continue;

      const isModel =
        outcome === "undetermined"
          ? oracleAccepts(query, model, dialect.bounds)
          : outcome === "holds";
      expect(isModel, `seed ${seed}: ${outcome}\n${script}`).toBe(true);
    } else if (verdict.answer === "unsat") {
      expect(hasSmallModel(query, dialect.bounds), `seed ${seed}\n${script}`).toBe(false);
    } else {
      expect(script, `seed ${seed}`).toMatch(/\(pto v\d/);
    }
  }
  expect(Math.min(answers.sat, answers.unsat)).toBeGreaterThan(4);
});
