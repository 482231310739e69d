import { expect, test } from "vitest";
import { CaseSplitter } from "../../src/pure/arithmetic/case-splitter.js";
import { constraintOf } from "../../src/pure/arithmetic/constraint.js";
import { decideByLearning, decideInProcess } from "../../src/pure/arithmetic/decide.js";
import { Effort } from "../../src/pure/arithmetic/effort.js";
import { shifted } from "../../src/pure/arithmetic/linear.js";
import { solveInequalities } from "../../src/pure/arithmetic/omega.js";
import { Budget } from "../../src/logic/budget.js";
import { and, atMost, equal, or } from "../../src/logic/builders.js";
import { valueOfConstant } from "../../src/logic/model.js";
import { INT } from "../../src/logic/sorts.js";
import { newVariable } from "../../src/logic/terms.js";
import { freeVariables } from "../../src/logic/traversal.js";
import { integer } from "../../src/logic/values.js";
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
    const linear = sums.map(({ coefficients, constant }) => shifted(coefficients, constant));
    const result = solveInequalities(linear, new Effort(Infinity, Budget.unlimited()));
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
  const confirmations = [];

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
    confirmations.push(second?.answer === verdict.answer);
  }
  expect(confirmations.filter(Boolean).length).toBeGreaterThan(0.9 * confirmations.length);
  expect(answers).toEqual(new Set(["sat", "unsat", "unknown"]));
});

/** A formula over `a`, `b`, `c`, `u`, `v` and `w`, and its truth at a point. */
function randomConstraint(random, depth) {
  const name = (names) => {
    const text = random.pick(names);
    return [text, (point) => point[text]];
  };
  const apply = (operator, operands, meaning) => [
    `(${operator} ${operands.map(([text]) => text).join(" ")})`,
    (point) => meaning(...operands.map(([, valueAt]) => valueAt(point))),
  ];
  const numeral = (value) => [`${value}`, () => value];
  const unknown = () => name(["a", "b", "c"]);
  const location = () => name(["u", "v", "w"]);
  const number = () =>
    random.pick([
      unknown,
      unknown,
      () => numeral(random.integer(0, 2)),
      () => apply("-", [unknown(), unknown()], (x, y) => x - y),
      () => apply("*", [numeral(random.integer(2, 3)), unknown()], (x, y) => x * y),
    ])();
  const inner = () => randomConstraint(random, depth - 1);
  const areDistinct = (...values) => new Set(values).size === values.length;

  const atoms = [
    () => apply("<", [number(), number()], (x, y) => x < y),
    () => apply("<=", [number(), number()], (x, y) => x <= y),
    () => apply("=", [number(), number()], (x, y) => x === y),
    () => apply("=", [location(), location()], (x, y) => x === y),
    () => apply("distinct", random.several(2, 3, random.pick([location, number])), areDistinct),
  ];
  const connectives = [
    () => apply("not", [inner()], (x) => !x),
    () => apply("and", [inner(), inner()], (x, y) => x && y),
    () => apply("or", random.several(2, 3, inner), (...truths) => truths.includes(true)),
    () => apply("=>", [inner(), inner()], (x, y) => !x || y),
  ];
  return random.pick(depth === 0 ? atoms : connectives)();
}

test("case splitting and clause learning agree with enumeration inside a box", async () => {
  const names = ["a", "b", "c", "u", "v", "w"];
  const box = "(and (<= (- 2) a 2) (<= (- 2) b 2) (<= (- 2) c 2))";
  const integers = [-2, -1, 0, 1, 2];
  const points = [...tuples([integers, integers, integers, [0], [0, 1], [0, 1, 2]])].map((values) =>
    Object.fromEntries(names.map((name, at) => [name, values[at]])),
  );
  const budget = Budget.unlimited();
  const answers = [];

  for (const seed of seeds(200)) {
    const random = new Random(seed);
    const draw = () => randomConstraint(random, random.integer(0, 2));
    const [facts, questions] = [random.several(1, 7, draw), random.several(5, 5, draw)];
    const texts = [box, ...[...facts, ...questions].map(([text]) => text)];
    const { assertions } = queryOf(DECLARATIONS + texts.map((text) => `(assert ${text})`).join(""));
    const given = assertions.slice(0, -questions.length);
    const isModel = (point) => facts.every(([, holds]) => holds(point));
    const models = points.filter(isModel);

    // One splitter takes all the questions, so none may leave anything behind.
    const splitter = CaseSplitter.of(given);
    questions.forEach(([, holds], at) => {
      const value = random.chance(0.5);
      const answer = splitter.refutes(assertions[given.length + at], value, budget);
      answers.push(answer);
      const expected = !models.some((point) => holds(point) === value);
      expect([expected, undefined], `seed ${seed}`).toContain(answer);
    });

    for (const verdict of [splitter.decide(budget), decideByLearning(given, budget)]) {
      if (verdict === undefined) continue;
      expect(verdict.answer, `seed ${seed}`).toBe(models.length > 0 ? "sat" : "unsat");
      if (verdict.answer !== "sat") continue;

      const model = await verdict.model();
      const point = [...freeVariables(given)].map((constant) => {
        const { value, index } = valueOfConstant(model, constant);
        return [constant.name, index ?? Number(value)];
      });
      expect(isModel(Object.fromEntries(point)), `seed ${seed}`).toBe(true);
    }
  }
  expect(answers.filter((answer) => answer === undefined).length).toBeLessThan(answers.length / 50);
  expect(answers).toEqual(expect.arrayContaining([true, false]));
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

test("a constant that occurs only in a term that cancels gets a value of its sort", async () => {
  const { assertions } =
    queryOf(`(declare-const n Int) (declare-const p Bool) (declare-const r Real)
    (assert (= (- (to_int r) n (to_int r)) (* 0 (ite p 1 2))))`);
  const model = await decideInProcess(assertions, Budget.unlimited()).model();

  const values = [...freeVariables(assertions)].map((name) => valueOfConstant(model, name));
  expect(values.map(({ kind }) => kind)).toEqual(["literal", "literal", "literal"]);
});

test("whether a formula is a constraint does not depend on what was read before it", () => {
  const nest = () => {
    const x = newVariable("x", INT);
    const levels = [atMost(x, integer(0))];
    for (let level = 1; level <= 100; level++) {
      levels.push((level % 2 === 0 ? and : or)([levels.at(-1), atMost(x, integer(level))]));
    }
    return levels;
  };
  const isConstraint = (formula) => constraintOf(formula) !== null;

  const upwards = nest().map(isConstraint);
  expect(nest().reverse().map(isConstraint).reverse()).toEqual(upwards);
  expect([upwards[10], upwards[100]]).toEqual([true, false]);
});
