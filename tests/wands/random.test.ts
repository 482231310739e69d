import { expect, test } from "vitest";
import { checkModel } from "../../src/evidence/evaluator.js";
import { Budget } from "../../src/logic/budget.js";
import { element } from "../../src/logic/terms.js";
import { freeVariables } from "../../src/logic/traversal.js";
import { counterModelsAlone, proofsAlone } from "../../src/theories/induction/plugin.js";
import { findModel, heaps, holds } from "../support/oracle.js";
import { answerOf, testContext } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import { BOUNDS, LISTS, randomScript } from "./entailments.js";

// The rules of the wand hold in a finite universe too, so a model that the oracle finds refutes a proof.
test("a proved entailment has no small counter-model, and none is both proved and refuted", async () => {
  const answers: string[] = [];

  for (const seed of seeds(25)) {
    const script = randomScript(new Random(seed));
    const query = queryOf(script);
    const proved = await answerOf(proofsAlone, query, script, 40);
    const refuted = await answerOf(counterModelsAlone, query, script, 15);

    if (proved === "unsat") {
      expect(findModel(query, BOUNDS), script).toBeUndefined();
      expect(refuted, script).not.toBe("sat");
    }
    answers.push(proved, refuted);
  }
  expect(answers.filter((answer) => answer === "unsat").length).toBeGreaterThan(answers.length / 8);
  expect(answers).toContain("sat");
}, 600_000);

test("where the evaluator determines a wand over a predicate, brute force agrees", async () => {
  const outcomes = new Set();

  for (const seed of seeds(80)) {
    const random = new Random(seed);
    const name = () => random.pick(["x", "y", "z"]);
    const side = () => random.pick([`(list ${name()})`, `(ls ${name()} ${name()})`]);
    const script = `${LISTS} (assert (wand ${side()} ${side()})) (assert (distinct x y z (as nil L)))`;

    const { assertions, layers } = queryOf(script);
    const [wand, names] = assertions;
    const variables = [...freeVariables([names])];
    const constants = new Map(
      variables.map((one) => [one, element(one.sort, random.integer(0, 3))]),
    );
    const heap = random.pick([
      ...heaps(layers, constants, { locations: 4, cells: random.integer(0, 2) }),
    ]);

    const model = { constants, functions: new Map(), heap };
    const context = testContext({ assertions, layers }, Budget.unlimited());
    const { outcome } = await checkModel([wand], { ...context, model, layers });
    outcomes.add(outcome);
    if (outcome === "undetermined") continue;

    const truth = holds([wand], model, layers, { locations: 5, cells: 2 });
    expect(outcome, `${script} seed ${seed}`).toBe(truth ? "holds" : "fails");
  }
  expect(outcomes).toEqual(new Set(["holds", "fails", "undetermined"]));
}, 600_000);
