import { describe, expect, test } from "vitest";
import { availableBackends } from "../support/backends.js";
import { answer, responses } from "../support/scripts.js";

const PRELUDE = `(declare-sort U 0) (declare-const u U) (declare-const v U)
  (declare-datatype Box ((box (inside U))))`;
const filled = (value, sort = "U") => `((as const (Array ${sort} Int)) ${value})`;
const ONE_STORE = `(= (store ${filled(0)} u 1) ${filled(1)})`;
const lambda = (value) => `(lambda ((x U)) ${value})`;
const LAMBDA_STORE = `(= (store ${lambda(0)} u 1) ${lambda(1)})`;
const ONE_ELEMENT = "(forall ((w U)) (= w u))";

describe.each(availableBackends())("constant arrays over a declared sort, on %s", (backend) => {
  const options = { backend, timeout: 20_000 };
  const answerTo = (formula, more = "") => answer(`${PRELUDE}${more}(assert ${formula})`, options);

  test.each([
    ONE_STORE,
    LAMBDA_STORE,
    `(= (store ${filled(0)} u 1) ${lambda(1)})`,
    `(= (store ${filled(0, "Box")} (box u) 1) ${filled(1, "Box")})`,
  ])("%s holds if the sort is small, so it is not refuted", async (formula) => {
    expect(await answerTo(formula)).not.toBe("unsat");
  });

  test.skipIf(backend === "cvc5")("nor is it in a recursive definition", async () => {
    const definition = `(define-fun-rec all ((n Int)) (Array U Int) ${filled("n")})`;
    const formula = "(= (store (all 0) u 1) (all 1))";
    expect(await answerTo(formula, definition)).toBe("unknown");
  });

  test("nor in a batch", async () => {
    const check = (formula) => `(push 1) (assert ${formula}) (check-sat) (pop 1)`;
    const easy = check("(= u v)").repeat(100);
    const printed = await responses(PRELUDE + easy + check(ONE_STORE) + easy, options);
    expect(printed).toHaveLength(201);
    expect(printed).not.toContain("unsat");
  });

  test.each([ONE_STORE, LAMBDA_STORE])("%s cannot fail if the sort is small", async (formula) => {
    expect(await answerTo(`(and ${ONE_ELEMENT} (not ${formula}))`)).not.toBe("sat");
  });

  test.skipIf(backend === "cvc5").each([
    [`(and (distinct u v) ${ONE_STORE})`, "unsat"],
    [`(= ${filled(0)} ${filled(1)})`, "unsat"],
    [`(= (select (store ${filled(0)} u 1) v) 2)`, "unsat"],
    [`(= (store ${filled(0, "Int")} 0 1) ${filled(1, "Int")})`, "unsat"],
    [`(not ${ONE_STORE})`, "sat"],
    [`(and (distinct u v) ${LAMBDA_STORE})`, "unsat"],
    [`(forall ((n Int)) (= (select ${lambda("n")} u) 0))`, "unsat"],
    [`(= (select ${lambda("(ite (= x u) 1 0)")} v) 0)`, "sat"],
    [`(and ${ONE_ELEMENT} (= (select (store ${filled(0)} u 1) v) 1))`, "sat"],
  ])("%s is still %s", async (formula, expected) => {
    expect(await answerTo(formula)).toBe(expected);
  });
});
