import { expect, test } from "vitest";
import { COLOURS, ORDERED } from "./dialects.js";
import { INTEGERS } from "../sets/dialects.js";
import { Random, seeds } from "../support/random.js";
import { refuteByLaws } from "../../src/evidence/collections/refutation.js";
import { Budget } from "../../src/logic/budget.js";
import { queryOf, responses, sharedBackend } from "../support/scripts.js";
import { hasSmallModel, randomFormulas, scriptOf } from "./formulas.js";

const decide = (formulas, budget) => sharedBackend().check(formulas, budget);
const refutes = (script) => refuteByLaws(queryOf(script), decide, Budget.unlimited());

test.each([
  ["ordered bags", ORDERED],
  ["bags of colours", COLOURS],
  ["sets", INTEGERS],
])("%s: what is refuted by instances has no model", async (_, dialect) => {
  let count = 0;

  for (const seed of seeds(30)) {
    const formulas = randomFormulas(new Random(seed), dialect);
    const script = scriptOf(formulas, dialect);
    if (!(await refutes(script))) continue;

    count++;
    expect(hasSmallModel(formulas, dialect), script).toBe(false);
    expect(await responses(`${script} (check-sat)`), script).toEqual(["unsat"]);
  }
  expect(count).toBeGreaterThan(0);
});

test.each([
  [true, "(not (= (bagsum A B) (bagsum B A)))"],
  [false, "(not (= (bagsum A B) (bagunion A B)))"],
  [true, "(and (< A B) (in x A) (in x B))"],
  [false, "(and (<= A B) (in x A) (in x B))"],
  [false, "(and (< A B) (< B A))"],
  [true, "(and (in x A) (< x (bagmin A)))"],
  [false, "(< (bagmax A) (bagmin A))"],
  [true, "(and (= A emptybag) (distinct (bagmin A) ext.top))"],
  [true, "(distinct (bagn x (- 1)) emptybag)"],
])("%s: %s is refuted", async (isRefuted, formula) => {
  const declarations = "(declare-const A BagInt) (declare-const B BagInt) (declare-const x Int)";
  expect(await refutes(`${declarations} (assert ${formula})`)).toBe(isRefuted);
});
