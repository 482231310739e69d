import { expect, test } from "vitest";
import { Budget } from "../../src/logic/budget.js";
import { fuseLayers } from "../../src/theories/fusion/fusion.js";
import { findModel, holds } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import { BOUNDS, PREAMBLE, randomAssertions } from "./formulas.js";

const fuse = (assertions) => fuseLayers(queryOf(PREAMBLE + assertions), Budget.unlimited());

test("fused predicates and layers are the same in every query", () => {
  const query = queryOf(`${PREAMBLE} (assert (whole x))`);
  const [first, second] = [1, 2].map(() => fuseLayers(query, Budget.unlimited()).query);

  expect(first.layers).toHaveLength(1);
  expect(second.layers[0].cell).toBe(first.layers[0].cell);
  expect(second.assertions[0]).toBe(first.assertions[0]);
});

test.each([
  ["(assert (ssep (whole x) junk))", /part of a record/],
  ["(assert (not (whole x)))", /part of a record/],
  ["(assert emp) (assert (wand (not emp) (whole x)))", /wand/],
  ["(assert (whole x)) (assert (wsep (not emp) (not emp)))", /cut a record/],
  ["(assert (whole x)) (assert (wsep (pto x (ref f x)) true))", /cut a record/],
  ["(assert (pto y (sref (ref g (pto y (ref g true))) (ref f x))))", /inside a record/],
  ["(assert (pto y (sref (ref g (wand (whole x) false)) (ref f x))))", /inside a record/],
])("%s is left alone", (assertions, reason) => {
  expect(fuse(assertions).reason.explanation).toMatch(reason);
});

test("fusion keeps satisfiability, and its models split into models", () => {
  let fused = 0;

  for (const seed of seeds(120)) {
    const text = randomAssertions(new Random(seed));
    const query = queryOf(PREAMBLE + text);
    const fusion = fuseLayers(query, Budget.unlimited());
    if ("reason" in fusion) continue;

    fused++;
    const model = findModel(fusion.query, BOUNDS);
    expect(model === undefined, text).toBe(findModel(query, BOUNDS) === undefined);
    if (model)
      expect(holds(query.assertions, fusion.split(model), query.layers, BOUNDS)).toBe(true);
  }
  expect(fused).toBeGreaterThan(20);
});
