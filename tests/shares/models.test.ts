import { expect, test } from "vitest";
import { checkModel } from "../../src/evidence/evaluator.js";
import { Budget } from "../../src/logic/budget.js";
import { element, nil } from "../../src/logic/terms.js";
import { freeVariables } from "../../src/logic/traversal.js";
import { rational, TRUE } from "../../src/logic/values.js";
import { testContext } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { answer, queryOf, responses } from "../support/scripts.js";
import { holdsWithShares } from "../support/share-oracle.js";
import { BOUNDS, PREAMBLE, randomCase, randomFormula } from "./formulas.js";
import { FLAT, half } from "./preambles.js";

function randomModel(random: Random, { assertions, layers }) {
  const locations = [0, 1, 2].map((index) => element(layers[0].location, index));
  const constants = new Map(
    [...freeVariables(assertions)].map((name) => [name, random.pick([...locations, locations[1]])]),
  );
  constants.set(nil(layers[0].location), locations[0]);

  const places = locations.slice(1).flatMap((location) => {
    return [random.pick(locations), TRUE].map((content) => ({ location, content }));
  });
  const cells = random.shuffled(places).slice(0, random.integer(0, 2));
  return {
    constants,
    heap: cells.map((cell) => ({ ...cell, share: random.pick([1, 2, 2, 3, 4, 4]) / 4 })),
  };
}

test("the evaluator agrees with brute force", async () => {
  const outcomes = { holds: 0, fails: 0, undetermined: 0 };

  for (const seed of seeds(80)) {
    const random = new Random(seed);
    const formula = randomFormula(random, random.integer(1, 3));
    const query = queryOf(`${PREAMBLE} (assert ${formula})`);
    const drawn = randomModel(random, query);

    const heap = drawn.heap.map((cell) => ({
      ...cell,
      share: rational(BigInt(cell.share * 4), 4n),
    }));
    const model = { ...drawn, heap, functions: new Map() };
    const context = testContext(query, Budget.unlimited());
    const { outcome } = await checkModel(query.assertions, { ...context, ...query, model });

    outcomes[outcome]++;
    if (outcome === "undetermined") continue;
    const truth = holdsWithShares(query.assertions, drawn, query.layers, BOUNDS);
    expect(outcome, `seed ${seed}: ${formula}`).toBe(truth ? "holds" : "fails");
  }
  expect(outcomes.holds).toBeGreaterThan(5 * outcomes.undetermined + 5);
});

test("answers agree with brute force, and every model is found", async () => {
  const answers = { sat: 0, unsat: 0, unknown: 0 };

  for (const seed of seeds(8)) {
    const { script, expected } = randomCase(new Random(seed));
    const given = await answer(script, {
      only: ["whole-cells", "shares", "boolean"],
      timeout: 20_000,
    });

    answers[given]++;
    expect(given === "unknown" ? "unsat" : given, `seed ${seed}: ${script}`).toBe(expected());
  }
  expect(Math.min(answers.sat, answers.unsat)).toBeGreaterThan(0);
});

const CELLS = `(set-option :heap-shares true) (declare-heap (Int Int))
  (declare-const x Int) (declare-const y Int) (declare-const p Real) (declare-const q Real)
  (define-fun-rec list ((a Int) (n Int)) Bool
    (or (and (= a (as nil Int)) (= n 0) sep.emp)
        (exists ((b Int)) (and (> n 0) (sep (pto a b) (list b (- n 1)))))))
  (define-fun-rec readable ((a Int) (f Real)) Bool
    (or (and (= a (as nil Int)) sep.emp)
        (exists ((b Int)) (sep (share f (pto a b)) (readable b f)))))`;

const RANGE = (end, body) => `(sep.each ((i Int)) (and (<= 0 i) (< i ${end})) ${body})`;

test.each([
  ["(pto x 1)", "(sep (not sep.emp) (not sep.emp))"],
  [
    "(sep (pto x 1) true)",
    "(not (or (pto x 1) (exists ((a Int) (b Int)) (sep (pto x 1) (pto a b) true))))",
  ],
  ["(sep (share p (pto x 1)) (share q (pto x 1)))", "(not (pto x 1))"],
  ["(sep (share p (pto x 1)) (share q (pto y 1)))", "(and (= p (* 2 q)) (pto x 1))"],
  ["(share p (share q (pto x 1)))", "(not (share p (pto x 1)))"],
  ["(share p (list x 3))", "(not (readable x q))"],
  ["(share 0.5 (list x 6))", "(not (readable x 0.25))"],
  ["(sep (readable x p) (readable y p))", "(and (distinct x y) (list x 2))"],
  ["(share 0.5 (pto x 1))", "(not (wand (share 0.25 (pto x 1)) (pto x 1)))"],
  [
    "(wand (share 0.5 (pto x 1)) (pto x 1))",
    "(and (distinct x (as nil Int)) (share p (pto x 1)) (<= p 0.5))",
  ],
  [
    "(sep (share 0.5 (blk x (+ x 1000))) (share 0.5 (blk y (+ y 1000))))",
    "(and (= y (+ x 400)) (not (blk x (+ y 1000))))",
  ],
  ["(sep (share 0.5 (blk x y)) (share 0.5 (pto (+ x 1) 7)))", "(not (share 0.5 true))"],
  [RANGE("y", "(share p (pto (+ x i) 0))"), "(not (share 0.5 true))"],
  [RANGE(3, "(share 0.25 (pto x 0))"), "(share 0.75 (pto x 0))"],
])("%s and %s have a model", async (first, second) => {
  const script = `${CELLS} (assert ${first}) (assert ${second}) (check-sat) (get-info :evidence)`;
  expect(await responses(script, { only: ["shares"] })).toEqual(["sat", "(:evidence model)"]);
});

test("a model of whole cells is no model if a cell could be split", async () => {
  const assertions = "(assert (pto x 1)) (assert (not (sep (not sep.emp) (not sep.emp))))";
  expect(await answer(`${CELLS} ${assertions}`, { timeout: 20_000 })).not.toBe("sat");
});

test("a query in which shares cannot matter goes to the procedures for whole cells", async () => {
  const assertions = "(assert (sep (pto x 1) (pto y 2))) (assert (not (wand (pto x 3) false)))";
  expect(await answer(`${CELLS} ${assertions}`)).toBe("unsat");
});

test("a model prints the share of each cell and run that is not whole", async () => {
  const heap = "(sep (share 0.25 (pto 1 5)) (pto 2 6) (share 0.5 (blk 10 100)))";
  const [, model] = await responses(`${CELLS} (assert ${heap}) (check-sat) (get-model)`);
  expect(model).toContain(
    "(sep (share (/ 1.0 4.0) (pto 1 5)) (pto 2 6) (share (/ 1.0 2.0) (sep.each",
  );
});

test("share needs the option, and the option comes before the heap", async () => {
  const printed = await responses(`(declare-heap (Int Int)) (set-option :heap-shares true)
    (get-option :heap-shares) (assert (share 0.5 (pto 1 2)))`);

  expect(printed).toEqual([
    expect.stringContaining(":heap-shares must be set before declare-heap"),
    "false",
    expect.stringContaining("share needs (set-option :heap-shares true)"),
  ]);
});

test.each([
  ["(= n 3)", "(and (<= 0 i) (< i n))", "unsat"],
  ["(<= 2 n 3)", "(and (<= 0 i) (< i n))", "sat"],
  ["(<= 3 n 4)", "(and (<= 0 i) (< i n) (distinct i k))", "sat"],
  ["(= n 4)", "(and (<= 0 i) (< i n) (distinct i k))", "unsat"],
])("a cell has two halves for the members of a range: %s, %s", async (size, guard, expected) => {
  const range = `(sep.each ((i Int)) ${guard} ${half("(pto a 1)")})`;
  expect(await answer(`${FLAT} (assert ${size}) (assert ${range})`)).toBe(expected);
});

test("short ranges refute nothing if a range may be longer", async () => {
  const range = "(sep.each ((i Int)) (and (<= 0 i) (< i n)) (pto (+ a i) 1))";
  const script = `${FLAT} (assert ${range}) (assert (or (= n 1) (= n 9))) (assert (not (pto a 1)))`;
  expect(await answer(script, { only: ["short-ranges", "induction"] })).not.toBe("unsat");
});
