import { expect, test } from "vitest";
import { responses } from "../support/scripts.js";

test.each([
  "(assert (share 0.5 true)) (assert false)",
  "(assert (and false (share 0.5 (pto 1 2))))",
])("a share beside false is not handed on as whole: %s", async (assertions) => {
  const script = `(set-option :heap-shares true) (declare-heap (Int Int)) ${assertions} (check-sat)`;
  expect(await responses(script)).toEqual(["unsat"]);
});
