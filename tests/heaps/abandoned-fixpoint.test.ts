import { expect, test, vi } from "vitest";
import { Assembly } from "../../src/analysis/decorations/assembly.js";
import { fixpointOf } from "../../src/analysis/decorations/fixpoint.js";
import { analysedSystem } from "../../src/analysis/decorations/system.js";
import { Budget } from "../../src/logic/budget.js";
import { GiveUp } from "../../src/logic/verdict.js";
import { testContext } from "../support/plugins.js";
import { queryOf } from "../support/scripts.js";

// Complete and empty, it would make the next check of a satisfiable predicate `unsat`.
test("a fixpoint whose step gave up never passes for complete", () => {
  const query = queryOf(`(declare-heap (Int Int))
    (define-fun-rec cell ((a Int)) Bool (pto a 0)) (assert (cell 1))`);
  const budget = Budget.unlimited();
  const context = testContext(query, budget);
  const system = analysedSystem(query.assertions[0].symbol, context);
  const fixpoint = fixpointOf(system, "minimal", context.definitions);
  vi.spyOn(Assembly.prototype, "finish").mockImplementationOnce(() => {
    throw new GiveUp({ kind: "huge-number", explanation: "too large" });
  });

  expect(() => fixpoint.advance(Infinity, budget)).toThrow(GiveUp);
  expect(() => fixpoint.advance(Infinity, budget)).toThrow(GiveUp);
  expect(fixpoint.isComplete).toBe(false);
});
