import { expect, test } from "vitest";
import { responses } from "../support/scripts.js";

test.each([
  [1, "empty"],
  [2, "non-empty"],
])("a universe in an automaton includes the script's sets: %i", async (element, answer) => {
  const script = `(declare-const s (Set Int)) (assert (set.member 1 s))
    (define-automaton A () :events () :states () :final () :rules ()
      :initial (not (set.member ${element} (as set.universe (Set Int)))))
    (check-empty A)`;
  expect(await responses(script)).toEqual([answer]);
});
