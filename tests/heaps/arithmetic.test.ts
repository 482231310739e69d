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

const DECLARATIONS = `(declare-sort U 0) (declare-datatype Pair ((pair (key Int) (link U)) (none)))
  (declare-const a Int) (declare-const b Int) (declare-const c Int) (declare-const p Bool)
  (declare-const u U) (declare-const v U) (declare-const w U) (declare-fun f (Int) Int)`;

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

function randomInteger(random, names, depth) {
  const inner = () => randomInteger(random, names, depth - 1);
  if (depth === 0) return random.chance(0.7) ? random.pick(names) : random.integer(0, 5);

  return random.pick([
    inner,
    inner,
    () => `(+ ${inner()} ${inner()})`,
    () => `(- ${random.several(1, 3, inner).join(" ")})`,
    () => `(* ${random.integer(2, 3)} ${inner()})`,
    () => `(${random.pick(["div", "mod"])} ${inner()} ${random.integer(1, 3)})`,
    () => `(ite ${randomFormula(random, names, 0)} ${inner()} ${inner()})`,
    () => `(${random.pick(["abs", "abs", "f"])} ${inner()})`,
  ])();
}

function randomFormula(random, names, depth) {
  const number = () => randomInteger(random, names, random.pick([0, 0, 1, 1, depth === 0 ? 0 : 2]));
  const location = () => random.pick(["u", "v", "w"]);
  const inner = () => randomFormula(random, names, depth - 1);
  const comparison = () =>
    `(${random.pick(["<", "<=", "=", "=", "distinct"])} ${number()} ${number()})`;

  if (depth === 0 && random.chance(0.8)) return comparison();
  if (depth === 0) {
    const pair = () => `(pair ${number()} ${location()})`;
    return random.pick(["p", `(= ${location()} ${location()})`, `(= ${pair()} ${pair()})`]);
  }

  const bound = [`x${depth}`, `y${depth}`];
  const body = () => randomFormula(random, [...names, ...bound, ...bound], depth - 1);
  return random.pick([
    comparison,
    () => `(not ${inner()})`,
    () => `(${random.pick(["and", "and", "or", "=>", "xor", "="])} ${inner()} ${inner()})`,
    () => `(not (exists ((${bound[0]} Int) (${bound[1]} Int)) (and ${body()} ${body()})))`,
    () => `(forall ((${bound[0]} Int) (${bound[1]} Int)) (or ${body()} ${body()}))`,
  ])();
}

test("random formulas get the backend's answer, and a model that it accepts", async () => {
  const answers = new Set();

  for (const seed of seeds(250)) {
    const random = new Random(seed);
    const parts = random.several(1, 4, () =>
      randomFormula(random, ["a", "b", "c"], random.integer(0, 2)),
    );
    const { assertions, verdict } = decide(`(and ${parts.join(" ")})`);
    answers.add(verdict.answer);
    if (verdict.answer === "unknown") continue;

    const model = await verdict.model?.();
    const constants = model ? [...freeVariables(assertions)] : [];
    const values = constants.map((constant) => equal(constant, valueOfConstant(model, constant)));
    const second = await Budget.unlimited().turn(1000, (budget) => {
      return sharedBackend().check([...assertions, ...values], budget);
    });
    expect([verdict.answer, "unknown", undefined], parts.join(" ")).toContain(second?.answer);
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
