// The oracle's wands and quantifiers range over a finite universe, so with too few spare locations
// it finds models that are none. A `sat` is therefore checked by the evaluator, whose sorts are
// infinite, and a model against an `unsat` must survive in a universe with more locations.
import { expect, test } from "vitest";
import { checkModel } from "../../src/evidence/evaluator.js";
import { valueOfConstant } from "../../src/logic/model.js";
import { nil } from "../../src/logic/terms.js";
import { freeVariables, subterms } from "../../src/logic/traversal.js";
import { findModel, holds } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { DIALECTS, randomScript } from "./formulas.js";
import { solve } from "./solve.js";

/** The bounds, with more spare values than these formulas can count beyond the model's own. */
function boundsAround(model, bounds) {
  const values = subterms([...model.constants.values(), ...model.heap.flatMap(Object.values)]);
  const largest = Math.max(0, ...values.map((value) => value.index ?? 0));
  const numbers = values.filter((it) => typeof it.value === "bigint").map((it) => Number(it.value));
  const integers = [...new Set([0, 1, ...numbers, 101, 102, 103, 104, 105])];
  return { ...bounds, locations: largest + 5, integers, cells: 3 };
}

function oracleAccepts({ assertions, layers }, model, bounds) {
  const names = [...freeVariables(assertions), nil(layers[0].location)];
  const constants = new Map(names.map((name) => [name, valueOfConstant(model, name)]));
  const total = { constants, heap: model.heap };
  return holds(assertions, total, layers, boundsAround(total, bounds));
}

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
      const model = findModel(query, dialect.bounds);
      const isRefuted = model === undefined || !oracleAccepts(query, model, dialect.bounds);
      expect(isRefuted, `seed ${seed}\n${script}`).toBe(true);
    } else {
      expect(script, `seed ${seed}`).toMatch(/\(pto v\d/);
    }
  }
  expect(Math.min(answers.sat, answers.unsat)).toBeGreaterThan(4);
});
