import { expect, test } from "vitest";
import { openBinder, pairUp, substitute } from "../../src/logic/substitution.js";
import { freeVariables } from "../../src/logic/traversal.js";
import { DECLARATIONS, Script } from "../elaborate/script.js";

const script = new Script(DECLARATIONS);
const [a, b] = [script.term("a"), script.term("b")];

test("all variables are replaced at once", () => {
  const swapped = substitute(script.term("(- a (f b))"), pairUp([a, b], [b, a]));
  expect(swapped).toBe(script.term("(- b (f a))"));
});

test("a binder does not capture a replacement", () => {
  const formula = script.term("(exists ((i Int)) (< i a))");
  const [bound] = formula.variables;
  const result = substitute(formula, pairUp([a], [bound]));

  expect(result.variables[0]).not.toBe(bound);
  expect(result.operands[0].operands).toEqual([result.variables[0], bound]);
});

test("a bound variable is not replaced", () => {
  const formula = script.term("(exists ((i Int)) (< i a))");
  const result = substitute(formula, pairUp(formula.variables, [b]));
  expect([...freeVariables([result])]).toEqual([a]);
});

test("each opening of a binder has fresh variables", () => {
  const formula = script.term("(exists ((i Int)) (< i a))");
  const [first, second] = [openBinder(formula), openBinder(formula)];

  expect(first.variables[0]).not.toBe(second.variables[0]);
  expect([...freeVariables([first.body])]).toEqual([first.variables[0], a]);
});

test("a call with no operands stays as it is, at any depth", () => {
  const own = new Script(
    "(declare-const a Int) (declare-const b Int) (define-fun-rec c () Int (+ a 1))",
  );
  const nested = (name) => own.term(`${`(- ${name} `.repeat(100)}c${")".repeat(100)}`);

  const result = substitute(nested("b"), pairUp([own.term("b")], [own.term("a")]));
  expect(result === nested("a")).toBe(true);
});
