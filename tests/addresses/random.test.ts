import { expect, test } from "vitest";
import { DIALECTS, randomScript } from "../boolean/formulas.js";
import { findModel } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { answer, queryOf } from "../support/scripts.js";
import { randomEntailment } from "./entailments.js";

const TINY_SORTS = {
  "1-bit words": "(define-sort Loc () (_ BitVec 1))",
  "2-bit words": "(define-sort Loc () (_ BitVec 2))",
  "an enumeration": "(declare-datatype Loc ((one) (two) (three)))",
};

/** The oracle is exact here: it tries every heap over the whole sort. */
function truthOf(script) {
  return findModel(queryOf(script), { locations: 0, cells: 4 }) ? "sat" : "unsat";
}

test("an entailment keeps its answer over other location sorts", { timeout: 600_000 }, async () => {
  const sorts = [
    "(define-sort Loc () Int)",
    "(define-sort Loc () (_ BitVec 64))",
    "(declare-datatype Loc ((at (block Int) (offset (_ BitVec 8)))))",
  ];
  const answers = new Set();

  for (const seed of seeds(12)) {
    const script = randomEntailment(new Random(seed));

    // A heap can fill a finite sort, and then leaves no address to avoid.
    if (script.includes("(and (distinct w")) continue;

    const expected = await answer(`(declare-sort Loc 0) ${script}`);
    answers.add(expected);
    for (const sort of sorts) expect(await answer(sort + script), sort + script).toBe(expected);
  }
  expect(answers).toEqual(new Set(["sat", "unsat"]));
});

test.each(Object.entries(TINY_SORTS))(
  "entailments over %s",
  { timeout: 600_000 },
  async (_, sort) => {
    const answers = [];

    for (const seed of seeds(6)) {
      const script = sort + randomEntailment(new Random(seed));
      answers.push(await answer(script, { timeout: 500 }));
      expect([truthOf(script), "unknown"], script).toContain(answers.at(-1));
    }
    expect(answers).toContain("unsat");
  },
);

test.each(Object.entries(TINY_SORTS))("formulas over %s", { timeout: 600_000 }, async (_, sort) => {
  const declarations = `${sort} (declare-const x Loc) (declare-const y Loc)
    (declare-datatype Unit ((unit))) (declare-heap (Loc Unit))`;
  const dialect = { ...DIALECTS["a sort of one value"], declarations };

  for (const seed of seeds(25)) {
    const script = randomScript(new Random(seed), dialect);
    expect(await answer(script), script).toBe(truthOf(script));
  }
});

/** A formula that can only count cells, and the sizes of its heaps among so many addresses. */
function countingFormula(random, depth, addresses): [string, boolean[]] {
  const sizes = Array.from({ length: addresses + 1 }, (_, size) => size);
  if (depth === 0) {
    const [text, holds] = random.pick([
      ["sep.emp", (size) => size === 0],
      ["(not sep.emp)", (size) => size > 0],
      ["(not sep.emp)", (size) => size > 0],
      ["true", () => true],
      ["false", () => false],
    ]);
    return [text, sizes.map(holds)];
  }

  const [left, first] = countingFormula(random, random.integer(0, depth - 1), addresses);
  const [right, second] = countingFormula(random, depth - 1, addresses);
  const wand = (size) => sizes.every((by) => !first[by] || (second[size + by] ?? true));
  const [operator, holds] = random.pick([
    ["and", (size) => first[size] && second[size]],
    ["sep", (size) => sizes.some((part) => first[part] && second[size - part])],
    ["wand", wand],
    ["wand", wand],
  ]);

  const text = `(${operator} ${left} ${right})`;
  const truths = sizes.map((size) => Boolean(holds(size)));
  return random.chance(0.4) ? [`(not ${text})`, truths.map((truth) => !truth)] : [text, truths];
}

// These formulas cannot count to 63, so they cannot tell 6 bits from 64.
test.each([6, 64])("a wand can use up the %i-bit words", { timeout: 600_000 }, async (width) => {
  for (const seed of seeds(12)) {
    const random = new Random(seed);
    const [one, other] = [0, 1].map(() => countingFormula(random, random.integer(1, 3), 63));
    const script = `(declare-heap ((_ BitVec ${width}) Bool)) (assert ${one[0]}) (assert ${other[0]})`;

    const hasModel = one[1].some((truth, size) => truth && other[1][size]);
    expect(await answer(script), script).toBe(hasModel ? "sat" : "unsat");
  }
});
