// The rules for random systems must be accepted. Whatever is accepted must unfold to a real model.
import { expect, test } from "vitest";
import { checkModel } from "../../../src/evidence/evaluator.js";
import { isPointsTo } from "../../../src/logic/heap.js";
import { BOOL, INT } from "../../../src/logic/sorts.js";
import { nil } from "../../../src/logic/terms.js";
import { FALSE, integer, TRUE } from "../../../src/logic/values.js";
import { solveSymbolically } from "../../../src/theories/symbolic/plugin.js";
import { randomScript as countingScript } from "../../osl/random-systems.js";
import { Random, seeds } from "../../support/random.js";
import { counterScript, randomCounter, stepsOf } from "../../symbolic/counters.js";
import { randomScript as flagScript } from "../../symbolic/random-systems.js";
import { Expansion, holdsByBruteForce, rulesFor, TooLarge } from "./support.js";

const symbolically = (method) => (_, context) => {
  return solveSymbolically(context.problem.satisfiability(context), method, context.budget);
};

/** Brute force confirms a small heap, and the evaluator a larger one. Tells which has. */
async function confirm(model, { query, context }, script) {
  const expansion = new Expansion(model, query, 60);
  let cells;
  try {
    cells = expansion.cells();
  } catch (error) {
    if (error instanceof TooLarge) return "neither";
    throw new Error(script, { cause: error });
  }

  const { constants } = expansion;
  const [{ atoms }] = context.problem.entailment(context.budget).left;
  const own = atoms.filter(isPointsTo).map(({ operands }) => {
    const [location, content] = operands.map((term) => expansion.value(term, constants));
    return { location, content };
  });
  const listed = { ...model.store, constants, heap: [...own, ...cells] };
  expect(expansion.isHeap(listed.heap), script).toBe(true);

  const truth = cells.length > 6 ? undefined : holdsByBruteForce(query, expansion, listed.heap);
  expect(truth, script).not.toBe(false);
  if (truth) return "oracle";

  const check = await context.budget.turn(30, (budget) => {
    return checkModel(query.assertions, {
      ...context,
      budget,
      model: listed,
      layers: query.layers,
    });
  });
  expect(check?.outcome, script).not.toBe("fails");
  return check?.outcome === "holds" ? "evaluator" : "neither";
}

/** Replaces one term or number somewhere in the rules, or drops one item of a list. */
function mutated(model, random: Random) {
  const pool = model.rules.flatMap(({ variables, fresh }) => [...variables, ...fresh]);
  const change = (part) => {
    if (typeof part === "number") return random.integer(0, part + 1);
    if (part.sort === BOOL)
      return random.pick([TRUE, TRUE, FALSE, ...part.operands.filter(({ sort }) => sort === BOOL)]);
    if (part.sort === INT && random.chance(0.5)) return integer(random.integer(-1, 3));
    if (part.operands)
      return random.pick([nil(part.sort), ...pool.filter(({ sort }) => sort === part.sort)]);

    if (!Array.isArray(part)) {
      const key = random.pick(Object.keys(part).filter((name) => !FIXED.has(name)));
      return { ...part, [key]: change(part[key]) };
    }
    if (part.length === 0) return part;
    const index = random.integer(0, part.length - 1);
    return random.chance(0.15) ? part.toSpliced(index, 1) : part.with(index, change(part[index]));
  };
  return change(model);
}

const FIXED = new Set(["kind", "store", "call", "variables", "fresh"]);

async function agree(count, scriptOf, solve?) {
  const tally = { oracle: 0, evaluator: 0, neither: 0, refused: 0 };

  for (const seed of seeds(count)) {
    const random = new Random(seed);
    const script = scriptOf(random);
    const found = await rulesFor(script, solve);
    if (!found.model?.goal.length) continue;

    const label = `seed ${seed}\n${script}`;
    expect(await found.check(found.model), label).toMatchObject({ isAccepted: true });
    // `confirm` does not list the cells of inlined calls.
    if (found.model.inlined?.length) continue;
    tally[await confirm(found.model, found, label)]++;

    for (const mutant of random.several(4, 4, () => mutated(found.model, random))) {
      if ((await found.check(mutant)).isAccepted) await confirm(mutant, found, label);
      else tally.refused++;
    }
  }
  expect(tally.refused).toBeGreaterThan(0);
  return tally;
}

/** Only the definitions are kept, since the assertions may have overlays. */
function counting(integers, assertion) {
  return (random) => {
    const script = countingScript(random, { sets: [], integers });
    return `${script.slice(0, script.indexOf("(assert"))} ${assertion(random)}`;
  };
}

test("rules from decorations", async () => {
  const assertion = () => "(assert (sep (p0 a b) (p1 b c)))";
  expect((await agree(30, counting([], assertion))).oracle).toBeGreaterThan(0);
});

test("rules from pumps", async () => {
  const assertion = (random) => `(assert (and (>= i ${random.integer(1, 12)}) (p0 a b i)))`;
  const { oracle, evaluator } = await agree(30, counting(["n"], assertion));
  expect(oracle + evaluator).toBeGreaterThan(0);
});

test("rules from pumps with two counters", async () => {
  const assertion = (random) =>
    `(assert (and (>= i ${random.pick([5, 1000000])}) (> j 3) (sep (pto c (red a)) (p0 a b i j))))`;
  await agree(20, counting(["n", "m"], assertion));
});

test.each(["squaring", "iteration"])("rules from diagrams, by %s", async (method) => {
  expect((await agree(40, flagScript, symbolically(method))).oracle).toBeGreaterThan(0);
});

test.each(seeds(6))("the rules of counter %i unfold to a cell for each step", async (seed) => {
  const random = new Random(seed);
  const shape = { ...randomCounter(random), bits: 5, stride: random.pick([1, 2]), start: 0 };
  const counter = { ...shape, target: 4 * random.integer(1, 7) };
  const method = random.pick(["squaring", "iteration"]);
  const { model, query, check } = await rulesFor(
    counterScript(counter, random),
    symbolically(method),
  );

  expect(await check(model)).toMatchObject({ isAccepted: true });
  expect(new Expansion(model, query, Infinity).cells()).toHaveLength(stepsOf(counter));
});
