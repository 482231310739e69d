import { describe, expect, test } from "vitest";
import { and, equal } from "../../src/logic/builders.js";
import { FALSE, integer } from "../../src/logic/values.js";
import { sizesPlugin } from "../../src/theories/sizes/plugin.js";
import { refuteBySize } from "../../src/theories/sizes/procedure.js";
import { Expansion, holdsByBruteForce, rulesFor } from "../evidence/rules/support.js";
import { Random, seeds } from "../support/random.js";
import { responses } from "../support/scripts.js";
import { LISTS, randomEntailment } from "./entailments.js";

const bySize = (query, context) => refuteBySize(context.problem.symbolic(context), query, context);

test.each(seeds(12))("large entailment %i is refuted exactly if it is invalid", async (seed) => {
  const { script, isValid } = randomEntailment(new Random(seed), 50_000);
  const { verdict } = await rulesFor(script, sizesPlugin.solve);

  expect(verdict.answer, script).toBe(isValid ? "unknown" : "sat");
});

test("small counter-models unfold to heaps that brute force confirms", async () => {
  let confirmed = 0;

  for (const seed of seeds(10)) {
    const { script, isValid } = randomEntailment(new Random(seed), 1);
    const { query, model } = await rulesFor(script, bySize);
    expect(model === undefined, script).toBe(isValid);
    if (isValid) continue;

    const expansion = new Expansion(model, query, Infinity);
    const truth = holdsByBruteForce(query, expansion, expansion.cells());
    expect(truth, script).not.toBe(false);
    if (truth) confirmed++;
  }
  expect(confirmed).toBeGreaterThan(0);
});

test("a counter-model of a billion cells is checked, and has values", async () => {
  const entailment = "(check-entail (and (> n 1000000000) (list2 a n)) (list1 a n))";
  const printed = await responses(
    `${LISTS} ${entailment} (get-info :evidence) (get-value ((> n 1000000000))) (get-model)`,
  );

  expect(printed.slice(0, 3)).toEqual([
    "invalid",
    "(:evidence model)",
    "(((> n 1000000000) true))",
  ]);
  expect(printed[3]).toContain("(size ");
});

test("rules for the predicates of a reduction are passed over", async () => {
  const lists = LISTS.replace("(declare-sort Loc 0)", "(define-sort Loc () Int)");
  const script = `${lists} (assert (list1 a 5000000)) (assert (not (list1 a 4999999)))`;
  const { verdict } = await rulesFor(script, sizesPlugin.solve);

  expect(verdict.answer).toBe("unknown");
});

describe("a counter-model is refused", async () => {
  const script = `${LISTS} (assert (list1 a 100000)) (assert (not (list1 a 100001)))`;
  const { model, check } = await rulesFor(script, bySize);
  const [invariant] = model.invariants;
  const withFormula = (formula) => ({ invariants: [{ ...invariant, formula }] });
  const withSizes = (size) => ({ rules: model.rules.map((rule) => ({ ...rule, size })) });

  test("not as it is", async () => {
    expect((await check(model)).isAccepted).toBe(true);
  });

  test.each([
    ["without invariants", { invariants: [] }],
    ["with the invariant false", withFormula(FALSE)],
    [
      "with an invariant of the base case only",
      withFormula(and([invariant.formula, equal(invariant.variables[2], integer(0))])),
    ],
    ["with an invariant about the heap", withFormula(model.rules[0].call)],
    [
      "with an invariant over no size",
      { invariants: [{ ...invariant, variables: invariant.variables.slice(0, 2) }] },
    ],
    ["without sizes", withSizes(undefined)],
    ["with wrong sizes", withSizes(integer(7))],
    [
      "with a size at the top only",
      { rules: model.rules.with(0, { ...model.rules[0], size: undefined }) },
    ],
  ])("%s", async (_, change) => {
    expect((await check({ ...model, ...change })).isAccepted).toBe(false);
  });
});
