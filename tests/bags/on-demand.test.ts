import { expect, test } from "vitest";
import { expectedAnswer, FAMILIES } from "../../benchmarks/collections/families.js";
import { checkModel } from "../../src/evidence/evaluator.js";
import { Budget } from "../../src/logic/budget.js";
import { solve } from "../../src/theories/collections/plugin.js";
import * as sets from "../sets/dialects.js";
import { testContext } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import * as bags from "./dialects.js";
import { hasSmallModel, randomFormulas, scriptOf } from "./formulas.js";

const [ALWAYS, NEVER] = [0, Infinity];

/** The answer, with a checked model if it is `sat`, and the size of each check that it took. */
async function run(script, fewestToDefer?, bagReduction = "uflia") {
  const query = queryOf(script);
  const context = testContext(query, Budget.of(30_000), { bagReduction });
  const checks = [];
  const backend = {
    check(formulas, budget) {
      checks.push(formulas.length);
      return context.backend.check(formulas, budget);
    },
  };

  const verdict = await solve(query, { ...context, backend }, fewestToDefer);
  if (verdict.answer === "sat") {
    const model = await verdict.model(context.budget);
    const check = await checkModel(query.assertions, { ...context, model, layers: query.layers });
    expect(check.outcome, script).toBe("holds");
  }
  return { answer: verdict.answer, checks };
}

test.each([
  ["ordered bags", bags.ORDERED],
  ["bags over a finite sort", bags.COLOURS],
  ["sets", sets.INTEGERS],
  ["sets of sets", sets.NESTED],
])("%s have the same answer by instances on demand", async (_, dialect) => {
  const answers = new Set();
  let refined = 0;

  for (const seed of seeds(16)) {
    const formulas = randomFormulas(new Random(seed), dialect, seed % 8 === 0);
    const script = scriptOf(formulas, dialect);
    const reduction = seed % 3 === 0 ? "lia" : "uflia";

    const { answer, checks } = await run(script, ALWAYS, reduction);
    expect(answer, script).toBe((await run(script, NEVER, reduction)).answer);
    if (answer === "unsat") expect(hasSmallModel(formulas, dialect), script).toBe(false);

    answers.add(answer);
    if (checks.length > 1) refined++;
  }
  expect([...answers]).toEqual(expect.arrayContaining(["sat", "unsat"]));
  expect(refined).toBeGreaterThan(0);
});

const SIZE = 30;
const chain = (slack, ...more) => [...FAMILIES["bag-inclusions"](SIZE, slack), ...more].join("\n");
const elements = Array.from({ length: SIZE }, (_, index) => `x${index}`).join(" ");

test.each([
  ["may be equal", ""],
  ["differ", `(assert (< ${elements}))`],
  ["stand beside a counted set", "(declare-const S (Set Int)) (assert (= (set.card S) 3))"],
])("a chain whose elements %s needs a linear number of instances", async (_, more) => {
  for (const slack of [0, 1]) {
    const { answer, checks } = await run(chain(slack, more));
    expect(answer).toBe(expectedAnswer(slack));
    expect(Math.max(...checks)).toBeLessThan(10 * SIZE);
  }
});

test("a law that fails only at an element that no formula looks at refutes the query", async () => {
  const bound = `(assert (bag.subbag (bag.inter_min B${SIZE - 1} (bag x7 1)) (bag x0 1)))`;
  const { answer, checks } = await run(chain(1, bound));
  expect(answer).toBe("unsat");
  expect(checks.length).toBeGreaterThan(1);
});

test("counts that would rise for ever are left to instances", async () => {
  const cycle = "(assert (bag.subbag B20 B10))";
  expect((await run(chain(1, cycle))).answer).toBe("unsat");
});
