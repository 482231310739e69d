// Random entailments between rows of blocks, ranges and cells, against a count of their cells.
import { expect, test } from "vitest";
import { Budget } from "../../src/logic/budget.js";
import { proofsAlone } from "../../src/theories/induction/plugin.js";
import { testContext } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import { entailment, INTEGERS, isValid, WORDS } from "./entailments.js";

async function isProved(script, work) {
  const query = queryOf(script);
  const context = testContext(query, Budget.unlimited());
  const verdict = await context.budget.turn(work, (budget) => {
    return proofsAlone.solve(query, { ...context, budget });
  });
  return verdict?.answer === "unsat";
}

test.each([
  ["integers", INTEGERS, 24],
  ["3-bit words", WORDS, 24],
])(
  "on %s, nothing invalid is proved, and nearly all that is valid",
  async (_, line, count) => {
    const missed = [];
    let valid = 0;

    for (const seed of seeds(count)) {
      const problem = entailment(new Random(seed), line);
      if (isValid(problem, line)) {
        valid++;
        if (!(await isProved(problem.script, 3000))) missed.push(problem.script);
      } else {
        expect(await isProved(problem.script, 60), problem.script).toBe(false);
      }
    }

    expect(valid).toBeGreaterThan(count / 5);
    expect(missed.length, missed.join("\n")).toBeLessThanOrEqual(valid / 10);
  },
  600_000,
);
