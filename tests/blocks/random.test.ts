import { expect, test } from "vitest";
import { checkModel } from "../../src/evidence/evaluator.js";
import { Budget } from "../../src/logic/budget.js";
import { INT } from "../../src/logic/sorts.js";
import { literal, nil } from "../../src/logic/terms.js";
import { blocksPlugin } from "../../src/theories/blocks/plugin.js";
import { holds } from "../support/oracle.js";
import { answerOf, testContext } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import { randomCase } from "./entailments.js";

test.each(seeds(100))("entailments agree with brute force, seed %i", async (seed) => {
  const { script, expected } = randomCase(new Random(seed));
  const answer = await answerOf(blocksPlugin, queryOf(script), script);

  expect(expected() ? [expected()] : ["sat", "unsat"], script).toContain(answer);
});

const INTEGERS = { sort: "Int", number: String, atMost: "<=", below: "<" };
const WORDS = {
  sort: "(_ BitVec 3)",
  number: (value) => `(_ bv${value} 3)`,
  atMost: "bvule",
  below: "bvult",
};

function randomFormula(random: Random, depth, dialect, points) {
  const { sort, number, atMost, below } = dialect;
  const point = () => number(random.pick(points));
  const content = () => random.pick(["true", "false"]);
  const part = () => randomFormula(random, depth - 1, dialect, points);
  const range = (body) => {
    return `(sep.each ((i ${sort})) (and (${atMost} ${point()} i) (${below} i ${point()})) ${body})`;
  };

  const atoms = [
    () => `(blk ${point()} ${point()})`,
    () => `(exists ((end ${sort})) (blk ${point()} end))`,
    () => `(pto ${point()} ${content()})`,
    () => range(`(pto i ${content()})`),
    () => range("(exists ((v Bool)) (pto i v))"),
    () => random.pick(["true", "(not sep.emp)"]),
  ];
  const compounds = [
    () => `(not ${part()})`,
    () => `(sep ${part()} true)`,
    () => `(${random.pick(["and", "or", "sep", "sep"])} ${part()} ${part()})`,
  ];
  return random.pick(depth === 0 ? atoms : compounds)();
}

function drawQuery(random: Random, dialect, points) {
  const formula = randomFormula(random, random.integer(0, 2), dialect, points);
  const script = `(declare-heap (${dialect.sort} Bool)) (assert (and (sep sep.emp true) ${formula}))`;
  return { script, query: queryOf(script) };
}

async function outcomeOf(query, model) {
  const context = testContext(query, Budget.unlimited());
  const evaluation = {
    ...context,
    layers: query.layers,
    model: { functions: new Map(), ...model },
  };
  return (await checkModel(query.assertions, evaluation)).outcome;
}

test.each(seeds(60))("the evaluator agrees with brute force, seed %i", async (seed) => {
  const random = new Random(seed);
  const { script, query } = drawQuery(random, seed % 4 ? INTEGERS : WORDS, [1, 2, 3, 4]);
  const [{ location: sort, cell }] = query.layers;

  const heap = [1n, 2n, 3n]
    .filter(() => random.chance(0.8))
    .map((at) => ({ location: literal(sort, at), content: literal(cell, random.chance(0.7)) }));
  const model = { constants: new Map([[nil(sort), literal(sort, 0n)]]), heap };
  const truth = holds(query.assertions, model, query.layers, { integers: [0, 1, 2, 3, 4] });

  expect(await outcomeOf(query, model), script).toBe(truth ? "holds" : "fails");
});

test.each(seeds(60))("a run means what its cells do, seed %i", async (seed) => {
  const { script, query } = drawQuery(new Random(seed), INTEGERS, [1, 1, 2, 10, 11, 11]);
  const content = literal(query.layers[0].cell, true);
  const heap = Array.from({ length: 10 }, (_, at) => {
    return { location: literal(INT, BigInt(at + 1)), content };
  });

  const runs = [{ sort: INT, start: 1n, end: 11n, content }];
  const listed = await outcomeOf(query, { constants: new Map(), heap });
  const outcome = await outcomeOf(query, { constants: new Map(), heap: [], runs });
  expect(/exists|not/.test(script) ? [listed, "undetermined"] : [listed], script).toContain(
    outcome,
  );
});
