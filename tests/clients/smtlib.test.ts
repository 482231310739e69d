// The `smtlib` package from npm drives a program named cvc4, which here is slsmt.
import smt from "smtlib";
import { beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { pathWithSlsmtAs } from "../support/program.js";

beforeEach(() => {
  vi.stubEnv("PATH", pathWithSlsmtAs("cvc4"));
  vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => void vi.unstubAllEnvs());
});

function doorPolicy() {
  const solver = new smt.LocalCVC4Solver("QF_ALL_SUPPORTED");
  solver.enableAssignments();
  solver.add(smt.DeclareDatatype("Role", ["guest", "owner"]));
  solver.declareFun("role", [], "Role");
  solver.declareFun("name", [], "String");
  solver.declareFun("opens", [], "Bool");
  solver.declareFun("rings", [], "Bool");

  solver.assert(smt.Eq("opens", smt.Eq("role", "owner")));
  solver.assert(smt.Eq("rings", smt.Not("opens")));
  solver.assert(
    smt.Implies(smt.Predicate("str.prefixof", smt.StringLiteral("A"), "name"), "opens"),
  );
  solver.assert(smt.Named("ada", smt.Eq("name", smt.StringLiteral("Ada"))));
  return solver;
}

test("it reads an assignment", async () => {
  expect(await doorPolicy().checkSat()).toEqual([true, { opens: true, rings: false }]);
});

test("it reads a refutation", async () => {
  const solver = doorPolicy();
  solver.assert("rings");
  expect(await solver.checkSat()).toEqual([false, undefined]);
});

test("it can use sets", async () => {
  const solver = doorPolicy();
  solver.declareFun("keys", [], smt.SetType("Int"));
  solver.declareFun("hasKey", [], "Bool");
  solver.assert(smt.Eq("hasKey", smt.Predicate("set.member", "1", "keys")));
  solver.assert(smt.Eq("keys", smt.Predicate("set.singleton", "2")));
  expect(await solver.checkSat()).toEqual([true, { opens: true, rings: false, hasKey: false }]);
});

test("it can use heaps", async () => {
  const solver = new smt.LocalCVC4Solver("QF_ALL_SUPPORTED");
  solver.enableAssignments();
  solver.add(new smt.SExpr("declare-heap", "(Int Int)"));
  for (const name of ["x", "y"]) solver.declareFun(name, [], "Int");
  solver.declareFun("aliased", [], "Bool");

  solver.assert(smt.Predicate("sep", "(pto x 1)", "(pto y 1)"));
  solver.assert(smt.Eq("aliased", smt.Eq("x", "y")));
  expect(await solver.checkSat()).toEqual([true, { aliased: false }]);
});
