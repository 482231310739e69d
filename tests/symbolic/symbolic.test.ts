import { describe, expect, test } from "vitest";
import { checkModel } from "../../src/evidence/evaluator.js";
import { symbolicPlugin, solveSymbolically } from "../../src/theories/symbolic/plugin.js";
import { solveToTheEnd } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { problemOf } from "../unfolding/systems.js";
import { type Counter, counterScript, randomCounter, stepsOf } from "./counters.js";
import { hasSmallModel } from "./enumeration.js";
import { HEAP, randomScript } from "./random-systems.js";

const METHODS = ["squaring", "iteration"] as const;

function solve(script) {
  const { query, context } = problemOf(script);
  return solveToTheEnd(symbolicPlugin, query, context);
}

describe("counters", () => {
  const top = 2 ** 20 - 1;

  test.each<Omit<Counter, "bits" | "style">>([
    { start: 0, stride: 1, target: top },
    { start: top, stride: -1, target: 0 },
    { start: 0, stride: 3, target: top },
    { start: 1, stride: 3, target: top },
    { start: 77, stride: 1, target: 76 },
    { start: 0, stride: 1, target: top, allocates: true },
    { start: 0, stride: 2, target: top, allocates: true },
    { start: 0, stride: 1, target: top, alternates: true },
    { start: 1, stride: 1, target: top, alternates: true },
  ])("of 20 bits: %o", async (shape) => {
    for (const style of ["gates", "nested"] as const) {
      const counter = { ...shape, bits: 20, style };
      const verdict = await solve(counterScript(counter, new Random(seeds(1)[0])));
      const isReached = stepsOf(counter) !== undefined;
      expect(verdict).toMatchObject(
        isReached ? { answer: "sat", isOversized: true } : { answer: "unsat" },
      );
    }
  });

  test.each(seeds(20))("random counter %i has a list with a cell for each step", async (seed) => {
    const random = new Random(seed);
    const counter = randomCounter(random);
    const problem = problemOf(counterScript(counter, random));

    for (const method of METHODS) {
      const verdict = solveSymbolically(problem, method, problem.budget);
      expect(verdict.answer).toBe(stepsOf(counter) === undefined ? "unsat" : "sat");
      if (verdict.answer !== "sat") continue;

      const { heap, constants } = await verdict.model(problem.budget);
      const successors = new Map(heap.map(({ location, content }) => [location, content]));
      let [, location] = [...constants].find(([{ name }]) => name === "list");
      let length = 0;
      for (; successors.has(location) && length <= heap.length; length++) {
        location = successors.get(location);
      }
      expect([length, heap.length]).toEqual([stepsOf(counter), stepsOf(counter)]);
    }
  });
});

test.each(seeds(60))("random system %i agrees with brute force", async (seed) => {
  const script = randomScript(new Random(seed));
  const problem = problemOf(script);
  const { query, context, budget } = problem;

  const verdicts = METHODS.map((method) => solveSymbolically(problem, method, budget));
  expect(verdicts[0].answer, script).toBe(verdicts[1].answer);

  for (const verdict of verdicts.filter((verdict) => verdict.answer === "sat")) {
    const evaluation = { ...query, ...context, model: await verdict.model(budget) };
    expect((await checkModel(query.assertions, evaluation)).outcome, script).toBe("holds");
  }
  if (verdicts[0].answer !== "sat") {
    expect(verdicts[0].answer).toBe("unsat");
    expect(hasSmallModel(problem, 4), script).toBe(false);
  }
});

test.each([2, 3, 4, 5])("%i different locations get values enough", async (count) => {
  const names = Array.from({ length: count }, (_, index) => `u${index}`);
  const script = `${HEAP} (declare-const x Loc)
    (define-fun-rec P ((a Loc)) Bool
      (exists (${names.map((name) => `(${name} Loc)`).join(" ")})
        (and (distinct a (as nil Loc) ${names.join(" ")}) sep.emp)))
    (assert (P x))`;
  expect((await solve(script)).answer).toBe("sat");
});

test.each(["(< a 3)", "(= a 3)", "(= a (+ a a))"])("%s is outside the fragment", async (atom) => {
  const script = `${HEAP} (declare-const n Int)
    (define-fun-rec P ((a Int)) Bool (and ${atom} sep.emp)) (assert (P n))`;
  expect(await solve(script)).toMatchObject({ reason: { kind: "outside-fragment" } });
});
