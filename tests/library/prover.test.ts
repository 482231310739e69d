import { bind, printExpression, Prover, readExpressions, Solver, substitute } from "slsmt";
import { expect, onTestFinished, test } from "vitest";

const read = (text) => readExpressions(text)[0];

async function newProver() {
  const solver = new Solver({ timeout: 60_000 });
  onTestFinished(() => solver.close());
  await solver.run(`(declare-sort Loc 0) (declare-datatype Node ((node (next Loc))))
    (declare-heap (Loc Node)) (define-fun null () Loc (as nil Loc))
    (declare-const x Loc) (declare-const y Loc)`);
  return new Prover(solver);
}

test.each([
  ["(x x (as x x) (_ x 1))", "(x y (as x x) (_ x 1))"],
  ["(and x (exists ((x Loc)) x))", "(and y (exists ((x Loc)) x))"],
  ["(exists ((y Loc) (y_ Loc)) (f x y y_))", "(exists ((y__ Loc) (y_ Loc)) (f y y__ y_))"],
  ["(let ((x x)) x)", "(let ((x y)) x)"],
  ["(let ((y x)) (f x y))", "(let ((y_ y)) (f y y_))"],
])("y for x in %s gives %s", (before, after) => {
  expect(printExpression(substitute(read(before), new Map([["x", "y"]])))).toBe(after);
});

test("text that is broken into lines fits, and reads back", () => {
  const formula = read(
    '(exists ((u Loc)) (and (= |a b| "c ) d") (sep (pto x (node u)) (list u))))',
  );
  const text = printExpression(formula, { width: 40 });

  expect(Math.max(...text.split("\n").map((line) => line.length))).toBeLessThanOrEqual(40);
  expect(read(text)).toEqual(formula);
});

test("a literal keeps its line break", () => {
  const formula = read('(and (= s "a\nb") (= t u))');
  expect(read(printExpression(formula, { width: 5 }))).toEqual(formula);
});

test("malformed input is refused", () => {
  expect(() => readExpressions("(a))")).toThrow("has no partner");
  expect(() => bind([["x", "Loc"]], [])).toThrow("() does not fit ((x Loc))");
  expect(() => substitute(read("(match l ((x x)))"), new Map())).toThrow("match");
});

test("cases are the disjuncts, with their facts apart from their heaps", async () => {
  const prover = await newProver();
  const cases = await prover.cases(
    read(
      "(sep (pto y (node x)) (or (and (= x null) sep.emp) (exists ((u Loc)) (pto x (node u)))))",
    ),
  );

  expect(cases).toEqual([
    { facts: [read("(= x null)")], heap: read("(sep (pto y (node x)) sep.emp)") },
    { facts: [], heap: read("(sep (pto y (node x)) (pto x (node u!1)))") },
  ]);
  expect(await prover.isFeasible(cases[1].heap)).toBe(true);
  expect(await prover.isFeasible(["and", read("(= x y)"), cases[1].heap])).toBe(false);
});

test("a frame says what the goal's variables are", async () => {
  const prover = await newProver();
  const state = read("(sep (pto x (node y)) (pto y (node null)))");
  const { rest, values } = await prover.frame(state, [["u", "Loc"]], read("(pto x (node u))"));

  const expected = ["pto", values.get("u"), ["node", "null"]];
  expect((await prover.entails(rest, expected)).answer).toBe("valid");
  expect(await prover.frame(state, [], read("(pto y (node y))"))).toBeUndefined();

  const hidden = await prover.frame(state, [], read("(exists ((u Loc)) (pto x (node u)))"));
  expect((await prover.entails(hidden.rest, read("(pto y (node null))"))).answer).toBe("valid");
});

test("the definitions of unknowns are predicates", async () => {
  const prover = await newProver();
  await prover.declareUnknown("H", [["z", "Loc"]], "pre");
  const { rest } = await prover.frame(read("(H x)"), [["u", "Loc"]], read("(pto x (node u))"));
  await prover.requireEntail(rest, "sep.emp");

  const [{ name, parameters, body }] = await prover.definitions();
  const atY = substitute(body, bind(parameters, ["y"]));
  expect(name).toBe("H");
  expect((await prover.entails(read("(pto y (node x))"), atY)).answer).toBe("valid");

  await prover.requireEntail(read("(H x)"), "sep.emp");
  expect(await prover.definitions()).toBeUndefined();
});
