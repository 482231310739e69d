import { describe, expect, test } from "vitest";
import { Budget, BudgetExhausted } from "../../src/logic/budget.js";
import { FAMILIES } from "./families.js";
import { LISTS } from "./random-lists.js";
import { solveInProcess } from "./solve.js";

describe("recognition", () => {
  const BASE = "(and (= x y) sep.emp)";
  const step = (guard, cell = "(node u v)", rest = "(p u y)") =>
    `(exists ((u Loc) (v Loc)) (and ${guard} (sep (pto x ${cell}) ${rest})))`;
  const GUARD = "(distinct x y)";
  const verdictFor = (body, assertions = "(assert (p a a)) (assert (not sep.emp))") =>
    solveInProcess(`
      (declare-sort Loc 0)
      (declare-datatypes ((Node 0)) (((node (next Loc) (other Loc)))))
      (declare-heap (Loc Node))
      (declare-const a Loc) (declare-const b Loc) (declare-const c Loc)
      (define-fun-rec p ((y Loc) (x Loc)) Bool ${body.replace(/\(p (\w) (\w)\)/g, "(p $2 $1)")})
      ${assertions}`);

  test.each([
    `(or ${BASE} ${step(GUARD)})`,
    `(or ${step("(not (= y x))", "(node v u)")} (and sep.emp (not (distinct y x))))`,
    `(ite (= x y) sep.emp ${step("true")})`,
    `(or ${BASE} ${step(`${GUARD} (distinct x (as nil Loc))`)})`,
    `(or ${BASE} (exists ((w Loc)) ${step(`${GUARD} (= w u)`, "(node w v)")}))`,
  ])("takes %s for a segment", async (body) => {
    expect((await verdictFor(body)).answer).toBe("unsat");
  });

  test.each([`(or ${BASE} ${step("true")})`, `(or ${BASE} ${step("(distinct x (as nil Loc))")})`])(
    "takes %s for a segment that may be a cycle",
    async (body) => {
      expect((await verdictFor(body)).answer).toBe("sat");
    },
  );

  test.each([
    `(or ${BASE} ${step(`${GUARD} (= u v)`)})`,
    `(or ${BASE} ${step(GUARD, "(node u u)")})`,
    `(or ${BASE} ${step(GUARD, "(node u y)")})`,
    `(or ${BASE} ${step(GUARD, "(node u a)")})`,
  ])("takes %s for a segment whose other field is not free", async (body) => {
    expect((await verdictFor(body)).answer).toBe("unsat");

    const cell = "(assert (distinct a b)) (assert (pto a (node b c))) (assert (not (p b a)))";
    expect((await verdictFor(body, cell)).answer).toBe("sat");
  });

  test.each([
    `(or ${BASE} ${step("(distinct u y)")})`,
    `(or ${BASE} ${step(`${GUARD} (distinct u v)`)})`,
    `(or ${BASE} ${step(`${GUARD} (= u y)`)})`,
    `(or ${BASE} ${step(GUARD, "(node u v)", "(p y u)")})`,
    `(or ${BASE} ${step(GUARD, "(node u v)", "(p u x)")})`,
    `(or ${BASE} ${step(GUARD, "(node u v)", "(p u y) true")})`,
    `(or ${BASE} ${step(GUARD, "(node u v)", "(p u y) (p v y)")})`,
    `(or (= x y) ${step(GUARD)})`,
    `(or sep.emp ${step(GUARD)})`,
    `(or (and (= x a) ${BASE}) ${step(GUARD)})`,
    `(or ${BASE} ${step(GUARD)} (pto x (node y y)))`,
  ])("refuses %s", async (body) => {
    expect((await verdictFor(body)).reason).toEqual({
      kind: "outside-fragment",
      explanation: "p is not a list segment",
    });
  });
});

test.each(Object.keys(FAMILIES))("%s is decided in process at 200 segments", async (name) => {
  const { script, expected } = FAMILIES[name](200);
  expect((await solveInProcess(script)).answer).toBe(expected);
});

test("the search stops when its budget is spent", async () => {
  const { script } = FAMILIES["independent forks"](20);
  await expect(solveInProcess(script, Budget.of(0))).rejects.toThrow(BudgetExhausted);
});

const CONSTANTS = `${LISTS} (declare-const a Loc) (declare-const b Loc)`;

test("the explanation names the atom that fails", async () => {
  const verdict = await solveInProcess(
    `${CONSTANTS} (assert (ls a b)) (assert (not (pto a (node b))))`,
  );
  expect(verdict.explanation).toBe("nothing on the left is sure to make up (pto a (node b))");
});

test("an existential on the right is left to other plugins", async () => {
  const verdict = await solveInProcess(
    `${CONSTANTS} (assert (ls a b)) (assert (not (exists ((u Loc)) (ls a u))))`,
  );
  expect(verdict.reason.kind).toBe("outside-fragment");
});
