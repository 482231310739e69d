import { expect, test } from "vitest";
import { findModel, holds } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { outcomeOf, searchFor } from "./solve.js";
import { BOUNDS, randomScript } from "./entailments.js";

test("whatever brute force refutes is refuted, by a true counter-model", async () => {
  let refuted = 0;

  for (const seed of seeds(60)) {
    const script = randomScript(new Random(seed));
    const { query, search } = searchFor(script);
    const isInvalid = findModel(query, BOUNDS) !== undefined;
    const model = await outcomeOf(search, isInvalid ? 10_000 : 10);

    if (isInvalid) expect(model?.heap, script).toBeDefined();
    if (model?.heap === undefined) continue;

    const values = [...model.constants.values(), ...model.heap.flatMap(Object.values)];
    const locations = 1 + Math.max(...values.map(({ index }) => index));
    if (locations > 6) continue;

    expect(holds(query.assertions, model, query.layers, { locations }), script).toBe(true);
    refuted++;
  }
  expect(refuted).toBeGreaterThan(10);
});
