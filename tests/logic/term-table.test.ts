import { expect, test } from "vitest";
import { INT } from "../../src/logic/sorts.js";
import { TermCache } from "../../src/logic/term-cache.js";
import { binder, equality, newConstant, newVariable, operation } from "../../src/logic/terms.js";
import { foldTerm } from "../../src/logic/traversal.js";
import { integer } from "../../src/logic/values.js";

test.each([newVariable, newConstant])("equal terms are one object, however many: %o", (make) => {
  const [older, newer] = [newVariable("x", INT), make("y", INT)];
  const build = () =>
    Array.from({ length: 1500 }, (_, index) => {
      const sum = operation("+", [newer, integer(BigInt(index))], INT);
      return binder("exists", [older], equality(older, sum));
    });

  const [first, second] = [build(), build()];
  expect(new Set(first).size).toBe(1500);
  expect(first.filter((term, index) => term !== second[index])).toHaveLength(0);
});

test("caches on one term do not disturb each other", () => {
  const term = newVariable("x", INT);
  const [one, other] = [new TermCache<number>(), new TermCache<number>()];

  one.set(term, 1);
  expect(other.get(term)).toBeUndefined();
  other.set(term, 2);
  one.set(term, 3);
  expect([one.get(term), other.get(term)]).toEqual([3, 2]);
});

test("a fold visits each subterm of a deep DAG once", () => {
  let term = operation("-", [newVariable("x", INT)], INT);
  for (let level = 0; level < 50_000; level++) term = operation("+", [term, term], INT);

  let visits = 0;
  const height = foldTerm<number>(term, (_, heights) => (visits++, 1 + Math.max(0, ...heights)));
  expect([height, visits]).toEqual([50_002, 50_002]);
});
