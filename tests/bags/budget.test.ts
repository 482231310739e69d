// The steps whose size is quadratic in the cuts stop when the time is up.
import { expect, test } from "vitest";
import { Budget, BudgetExhausted } from "../../src/logic/budget.js";
import { bagSort, INT } from "../../src/logic/sorts.js";
import { newVariable } from "../../src/logic/terms.js";
import { ZERO } from "../../src/logic/values.js";
import { countElements } from "../../src/theories/collections/cardinality.js";
import { linearLemmas } from "../../src/theories/collections/linear-lemmas.js";
import { NamedElements } from "../../src/theories/collections/named-elements.js";
import { ray } from "../../src/theories/collections/vocabulary.js";

const rays = (length) => Array.from({ length }, () => ray(newVariable("cut", INT), bagSort(INT)));

test("the room between many cuts is not stated after the deadline", () => {
  const component = {
    sort: bagSort(INT),
    laws: [],
    cardinalities: new Map(),
    observed: new Set<never>(),
    roots: new Set(rays(100)),
  };
  const elements = new NamedElements("uflia", Budget.unlimited());

  expect(() => countElements(component, [], elements, true, Budget.of(0))).toThrow(BudgetExhausted);
});

test("lemmas about many sizes are not stated after the deadline", () => {
  const sizes = new Map(rays(10_000).map((bag) => [bag, newVariable("size", INT)]));
  expect(() => linearLemmas(sizes, [], () => ZERO, Budget.of(0))).toThrow(BudgetExhausted);
});
