import { describe, expect, test } from "vitest";
import { checkModel } from "../../src/evidence/evaluator.js";
import { Budget, BudgetExhausted } from "../../src/logic/budget.js";
import { sum } from "../../src/logic/builders.js";
import { printTerm } from "../../src/logic/printer.js";
import { INT } from "../../src/logic/sorts.js";
import { element, newVariable, operation } from "../../src/logic/terms.js";
import { freeVariables, subterms } from "../../src/logic/traversal.js";
import { FALSE, integer, TRUE } from "../../src/logic/values.js";
import { incomplete } from "../../src/logic/verdict.js";
import { sharedBackend } from "../support/scripts.js";
import { list, outcome, problem, truth, valueOf } from "./models.js";

async function checkAltered(script, alter) {
  const { assertions, evaluation } = problem(script);
  const model = { ...evaluation.model, ...alter(assertions, evaluation) };
  return checkModel(assertions, { ...evaluation, model });
}

test("a model that has passed is checked again for other assertions or layers", async () => {
  const { assertions, evaluation } = problem("(assert (pto l1 (node l0)))", [[1, "node", 0]]);
  const growing = [...assertions];
  const outcomeOf = async (changes) =>
    (await checkModel(growing, { ...evaluation, ...changes })).outcome;

  expect(await outcomeOf({})).toBe("holds");
  expect(await outcomeOf({ layers: evaluation.layers.slice(1) })).toBe("fails");
  growing.push(FALSE);
  expect(await outcomeOf({})).toBe("fails");
});

describe("a model that is not well formed fails", () => {
  test("with a cell at nil", async () => {
    expect(await outcome("(assert true)", [[0, "node", 1]])).toBe("fails");
  });

  test("with one layer of a location twice", async () => {
    expect(
      await outcome("(assert true)", [
        [1, "node", 1],
        [1, "mark", 1],
      ]),
    ).toBe("holds");
    expect(
      await outcome("(assert true)", [
        [1, "node", 1],
        [1, "fork", 1, 1],
      ]),
    ).toBe("fails");
  });

  test("with a layer that is not declared", async () => {
    const heap = [{ location: integer(1), content: TRUE }];
    expect((await checkAltered("(assert true)", () => ({ heap }))).outcome).toBe("fails");
  });

  test("with an element of a sort that is not declared", async () => {
    const constants = new Map([[newVariable("m", INT), element(INT, 0)]]);
    const check = await checkAltered("(assert true)", () => ({ constants }));
    expect(check).toEqual({ outcome: "fails", explanation: "@Int_0 is no value of sort Int" });
  });

  test.each([TRUE, newVariable("m", INT)])(
    "with a constant that has no value of its sort",
    async (value) => {
      const check = await checkAltered(
        "(declare-const n Int) (assert (or (< n 1) (> n 0)))",
        (assertions) => {
          return { constants: new Map([[[...freeVariables(assertions)][0], value]]) };
        },
      );
      expect(check).toEqual({ outcome: "fails", explanation: "n is given no value of sort Int" });
    },
  );
});

describe("pure formulas, with no decider", () => {
  test.each([
    "(and (= (div (- 7) 2) (- 4)) (= (div 7 (- 2)) (- 3)) (= (mod (- 7) (- 2)) 1))",
    "(= (div 7 0) (mod 7 0) 0)",
    "(= (bag.card (bag.difference_subtract (bag 1 3) (bag.union_max (bag 1 1) (bag 2 5)))) 2)",
    "(= (bag.difference_remove (bag 1 3) (bag.setof (bag 1 2))) (bag 4 (- 1)))",
    "(= (bagmax (bagsum (bag 10) (bag (- 3)) (bag 9))) 10)",
    "(and (< emptybag emptybag) (< (bagmax emptybag) 0) (< 0 (bagmin emptybag)))",
    "(and (<= (bag 2) (bag 2)) (not (< (bag 2) (bag 2))))",
    "(= (set.minus (set.insert 3 1 (set.singleton 2)) (set.singleton 1)) (set.insert 2 (set.singleton 3)))",
    "(and ((_ is item) (item 1 l2)) (= (rest (item 1 l2)) l2) (= (key (node l1)) 0))",
    "(forall ((a Loc)) (exists ((b Loc)) (and (distinct a b) (distinct b l1 null))))",
    "(exists ((a Loc) (b Loc)) (= (set.insert a (set.singleton b)) (set.insert l1 (set.singleton l2))))",
    "(exists ((a Int) (b Int)) (< 0 a b 3))",
    "(not (exists ((a Int) (b Int)) (< 0 a b 2)))",
    "(forall ((p Bool)) (exists ((q Bool)) (xor p q)))",
  ])("%s", async (formula) => {
    expect(await truth("", formula)).toBe(true);
  });

  test("recursive functions", async () => {
    const total = "(define-fun-rec total ((n Int)) Int (ite (= n 0) 0 (+ n (total (- n 1)))))";

    expect(await truth(total, "(= (total 10000) 50005000)")).toBe(true);
    expect(await outcome(`${total} (assert (= (total (- 1)) 0))`)).toBe("undetermined");
  });

  test("declared functions and divisions by zero come from the model", async () => {
    const script = "(declare-fun f (Int) Int) (assert (= (f (div 7 0)) 4))";
    const check = await checkAltered(script, (assertions) => {
      const { symbol } = subterms(assertions).find((term) => term.kind === "call");
      const parameter = newVariable("n", INT);
      return {
        functions: new Map([
          [symbol, { parameters: [parameter], body: sum([parameter, integer(1)]) }],
        ]),
        divisionsByZero: new Map([[operation("div", [integer(7), integer(0)], INT), integer(3)]]),
      };
    });
    expect(check.outcome).toBe("holds");
  });
});

describe("residuals", () => {
  const decide = (formulas, budget) => sharedBackend().check(formulas, budget);

  test.each([
    ["(bvult (bvadd #x01 #x02) #x04)", true],
    ['(= (str.len "abc") 4)', false],
    ["(exists ((a Int) (b Int)) (= (+ (* 4 a) (* 6 b)) 7))", false],
    ["(forall ((a Int)) (exists ((b Int)) (<= a (* 2 b) (+ a 1))))", true],
    ["(exists ((a Int)) (= (div a 0) 1))", false],
    ["(exists ((c Cell)) (and ((_ is node) c) (= (key c) 1)))", false],
  ])("%s is %s", async (formula, expected) => {
    expect(await truth("", formula, [], { decide })).toBe(expected);
  });

  test("a decider that does not know leaves the check undetermined", async () => {
    const overrides = { decide: async () => incomplete("no idea") };

    expect(await truth("", "(fp.isNormal ((_ to_fp 8 24) #x3f800000))", [], overrides)).toBe(
      "undetermined",
    );
    expect(
      await outcome(
        "(assert (fp.isNormal ((_ to_fp 8 24) #x3f800000))) (assert false)",
        [],
        overrides,
      ),
    ).toBe("fails");
  });

  test("values", async () => {
    expect((await valueOf("(bvadd #x01 #x02)", [], { decide })).value).toBe(3n);
    expect((await valueOf("(ite (bvult #x01 #x02) l5 l6)", [], { decide })).index).toBe(5);
  });
});

test("a term may ask about the heap", async () => {
  const term = "(+ 1 (ite (sep (pto l1 (node l2)) true) 10 20))";

  expect(printTerm(await valueOf(term, list(1, 2)))).toBe("11");
  expect(printTerm(await valueOf(term, list(1, 1)))).toBe("21");
});

describe("wands", () => {
  test.each([
    ["(wand (pto null (node l1)) false)", true],
    ["(wand (pto l1 (mark l1)) false)", true],
    ["(wand (pto l2 (node l1)) false)", false],
    ["(wand true (sep (pto l1 (node null)) true))", true],
    ["(wand true (not (sep (not empty) (not empty) (not empty) (not empty))))", false],
    ["(wand (not empty) (sep (not empty) (not empty)))", true],
    [
      "(exists ((v Loc)) (sep (pto l1 (node v)) (wand (pto l1 (mark v)) (pto l1 (mark null)))))",
      true,
    ],
    ["(wand (exists ((v Loc)) (pto v (node v))) (not empty))", "undetermined"],
  ])("on l1 ↦ nil, %s is %s", async (formula, expected) => {
    expect(await truth("", formula, list(1, 1))).toBe(expected);
  });
});

test("the time limit ends a check", async () => {
  const script = "(assert (sep (not (pto l1 (node l1))) (not (pto l2 (node l2))) true))";
  await expect(outcome(script, list(1, 40), { budget: Budget.of(0) })).rejects.toThrow(
    BudgetExhausted,
  );
});

test("a formula that is used as a value may differ on a part of the heap", async () => {
  expect(await truth("", "(= empty (sep true empty))", list(1, 1))).toBe(false);
  expect(await truth("", "(xor empty (sep true empty))", list(1, 1))).toBe(true);
});
