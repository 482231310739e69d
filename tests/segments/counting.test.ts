import { expect, test } from "vitest";
import { segmentsPlugin } from "../../src/theories/segments/plugin.js";
import { answerOf } from "../support/plugins.js";
import { queryOf } from "../support/scripts.js";

const atLeast = (count) => `(sep ${"(not sep.emp) ".repeat(count)})`;

test.each([
  [3, "unsat"],
  [4, "sat"],
])("two lists that merge, in fewer than %i cells", async (count, expected) => {
  const script = `(declare-sort Loc 0) (declare-heap (Loc Loc))
    (declare-const x Loc) (declare-const y Loc)
    (define-fun-rec ls ((a Loc) (b Loc)) Bool
      (or (and (= a b) sep.emp)
          (exists ((u Loc)) (and (distinct a b) (sep (pto a u) (ls u b))))))
    (assert (sep (ls x nil) true)) (assert (sep (ls y nil) true))
    (assert (not (sep (ls x y) true))) (assert (not (sep (ls y x) true)))
    (assert (not (sep (ls x nil) (ls y nil) true)))
    (assert (not ${atLeast(count)}))`;
  expect(await answerOf(segmentsPlugin, queryOf(script), script)).toBe(expected);
});
