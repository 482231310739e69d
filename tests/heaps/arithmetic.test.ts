import { expect, test } from "vitest";
import { decideInProcess } from "../../src/heaps/arithmetic/decide.js";
import { Effort } from "../../src/heaps/arithmetic/effort.js";
import { solveInequalities } from "../../src/heaps/arithmetic/omega.js";
import { Budget } from "../../src/logic/budget.js";
import { equal } from "../../src/logic/builders.js";
import { valueOfConstant } from "../../src/logic/model.js";
import { freeVariables } from "../../src/logic/traversal.js";
import { tuples } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { queryOf, sharedBackend } from "../support/scripts.js";
import { DECLARATIONS, randomConjunction } from "./arithmetic-formulas.js";

function decide(formula) {
  const { assertions } = queryOf(`${DECLARATIONS} (assert ${formula})`);
  return { assertions, verdict: decideInProcess(assertions, Budget.unlimited()) };
}

test("the Omega test agrees with enumeration inside a box", () => {
  const unknowns = [0, 1, 2];
  const points = [...tuples(unknowns.map(() => [-4n, -3n, -2n, -1n, 0n, 1n, 2n, 3n, 4n]))];
  const holds = (sum, point) => {
    return (
      [...sum.coefficients].reduce((total, [at, by]) => total + by * point(at), sum.constant) >= 0n
    );
  };
  const box = unknowns.flatMap((at) => {
    return [1n, -1n].map((sign) => ({ coefficients: new Map([[at, sign]]), constant: 4n }));
  });

  for (const seed of seeds(600)) {
    const random = new Random(seed);
    const slabs = random.several(1, 3, () => {
      const entries = unknowns
        .map((at) => [at, BigInt(random.integer(-9, 9))])
        .filter(([, by]) => by);
      const constant = BigInt(random.integer(-15, 15));
      const opposite = new Map(entries.map(([at, by]) => [at, -by]));
      return [
        { coefficients: new Map(entries), constant },
        { coefficients: opposite, constant: BigInt(random.integer(0, 4)) - constant },
      ];
    });

    const sums = [...box, ...slabs.flat()];
    const result = solveInequalities(sums, new Effort(Infinity, Budget.unlimited()));
    const isRight = Array.isArray(result)
      ? !points.some((point) =>
          result.every((position) => holds(sums[position], (at) => point[at])),
        )
      : sums.every((sum) => holds(sum, (at) => result.get(at) ?? 0n));
    expect(isRight, `seed ${seed}`).toBe(true);
  }
});

test("random formulas get the backend's answer, and a model that it accepts", async () => {
  const answers = new Set();

  for (const seed of seeds(250)) {
    const formula = randomConjunction(new Random(seed));
    const { assertions, verdict } = decide(formula);
    answers.add(verdict.answer);
    if (verdict.answer === "unknown") continue;

    const model = await verdict.model?.();
    const constants = model ? [...freeVariables(assertions)] : [];
    const values = constants.map((constant) => equal(constant, valueOfConstant(model, constant)));
    const second = await Budget.unlimited().turn(1000, (budget) => {
      return sharedBackend().check([...assertions, ...values], budget);
    });
    expect([verdict.answer, "unknown", undefined], formula).toContain(second?.answer);
  }
  expect(answers).toEqual(new Set(["sat", "unsat", "unknown"]));
});

test.each([
  ["(and (= a (* 2 b)) (not (exists ((k Int)) (= (+ a 2) (* 2 k)))))", "unsat"],
  ["(not (exists ((k Int)) (= a (* 2 k))))", "sat"],
  ["(and (< 9 a) (not (exists ((i Int) (j Int)) (and (= a (+ i j)) (< 4 i) (< 4 j)))))", "unsat"],
  ["(and (< (f a) 0) (< 0 (f a)))", "unsat"],
  ["(and (= a b) (< (f a) (f b)))", "unknown"],
  ["(forall ((k Int)) (< (f k) (f a)))", "unknown"],
])("%s is %s", (formula, expected) => {
  expect(decide(formula).verdict.answer).toBe(expected);
});
