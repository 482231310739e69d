// With no flag, the backend reads some scripts as text, and the responses keep slsmt's forms.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { findOnPath } from "../../src/backend/programs.js";
import { folderOf, slsmt } from "../support/program.js";
import { responses } from "../support/scripts.js";

const PRELUDE = `(set-option :smt.mbqi false) (declare-sort U 0) (declare-const n Int)
  ${"(assert (=> (> n 0) (> n (- 1))))".repeat(300)}\n`;

async function lines(input, flags = []) {
  return (await slsmt(flags, { input })).stdout.split("\n");
}

describe.runIf(findOnPath("z3"))("z3", () => {
  test("a long prelude goes as text, and changes no response", async () => {
    const script = `${PRELUDE} (set-option :print-success true) (declare-const as_written U)
      (push 1) (assert (! (= n 3) :named three)) (check-sat) (get-info :evidence) (get-value (n))
      (assert (< n 0)) (check-sat) (get-unsat-core) (get-info :assertion-stack-levels) (pop 1)
      (push 1) (assert (> szie 0)) (assert ((_ divisible 2) n)) (assert (= n 1)) (check-sat) (pop 2)
      (pop 1) (declare-const n Int) (set-option :frobnicate 1) (frobnicate) (echo "x") (get-model)
      (check-sat) (get-info :reason-unknown) (reset) (check-sat) (assert (and`;
    const dump = join(folderOf({}), "dump.smt2");

    const expected = (await responses(script)).join("\n");
    expect((await lines(script, ["--dump-backend", dump])).join("\n")).toBe(expected);
    expect(readFileSync(dump, "utf8")).toContain("(declare-const as_written U)");
  });

  test("a declaration is global if the option was on when it was made", async () => {
    const script = `${PRELUDE} (push 1) (declare-const early Int) (set-option :global-declarations true)
      (declare-const m Int) (assert (! (> m 0) :named positive)) (set-option :global-declarations false)
      (pop 1) (assert (= early 0)) (assert (= m 0)) (check-sat) (assert positive) (check-sat)`;
    expect((await lines(script)).join("\n")).toBe((await responses(script)).join("\n"));
  });

  test("a command of z3's changes neither the form nor the answer of later ones", async () => {
    const rest = `(declare-sort U 0) (declare-const u U) (check-sat) (get-model)
      (assert (= (store ((as const (Array U Int)) 0) u 1) ((as const (Array U Int)) 1))) (check-sat)`;
    const expected = ["3", ...(await responses(rest))].join("\n");
    expect((await lines(`(simplify (+ 1 2)) ${rest}`)).join("\n")).toBe(expected);
  });

  test("under a time limit, an assertion that z3 never finishes reading holds nothing up", async () => {
    const script = `${PRELUDE} (define-fun-rec g ((i Int)) Int (g i))
      (push 1) (assert (= (g 0) 1)) (check-sat) (pop 1) (assert (< n n)) (check-sat)`;
    expect(await lines(script, ["--timeout=1"])).toEqual(["unknown", expect.stringMatching(/^un/)]);
  });

  test("eval and get-value show one model", async () => {
    const script = `${PRELUDE} (declare-const u U) (assert (= u u)) (check-sat) (eval u) (get-value (u))`;
    const [, value, pair] = await lines(script);
    expect(pair).toBe(`((u ${value}))`);
  });

  test("an error in an operand of check-sat has its place", async () => {
    expect(await lines("(check-sat typo)")).toEqual([expect.stringContaining("line 1 column 12:")]);
  });

  test("its own commands and options need no flag", async () => {
    const script = `(declare-const n Int) (declare-const p Bool) (assert (=> p (< n 0))) (assert (= n 3))
      (check-sat) (eval (+ n 1)) (simplify (+ 1 2)) (get-value (n)) (check-sat p)
      (check-sat-using (then simplify smt)) (simplify typo) (set-option :opt.priority lex)
      (declare-const m Int) (assert (< m n)) (maximize m) (check-sat) (get-value (m))
      (declare-heap (Int Int)) (assert (sep (pto n n) (pto 3 3))) (check-sat)`;

    expect(await lines(script)).toEqual([
      ...["sat", "4", "3", "((n 3))", "unsat", "sat"],
      '(error "line 3 column 45: unknown constant typo")',
      ...["sat", "((m 2))", "unsat"],
    ]);
  });
});

test.runIf(findOnPath("cvc5"))("cvc5 outlives a command that nobody knows", async () => {
  const script =
    "(declare-const n Int) (frobnicate) (simplify (+ 1 2)) (assert (< n n)) (check-sat)";
  expect(await lines(script, ["--backend=cvc5"])).toEqual([
    expect.stringContaining("(error"),
    "3",
    "unsat",
  ]);
});

test("sat after a refused assertion says so, until that is popped", async () => {
  const input = `(push 1)\n(assert (> 1 true)) (check-sat) (get-info :explanation) (pop 1) (check-sat)`;
  const { stdout, stderr } = await slsmt([], { input });

  expect(stderr).toBe("; slsmt: the assertion at line 2 was refused, and sat holds without it");
  expect(stdout).toContain('(:explanation "The assertion at line 2 was refused');
});

test("--strict stops at the first error", async () => {
  const result = await slsmt(["--strict"], { input: '(echo "a") (assert 1) (check-sat)' });
  expect(result).toMatchObject({ stdout: expect.stringMatching(/^"a"\n\(error .*$/), exitCode: 1 });
});

test.each([
  "--smt2 --in -smt2 smt.qi.eager_threshold=100 auto_config=false",
  "--no-strict-parsing --no-interactive-prompt --decision internal --lang smt2 --seed 3",
])("a client's flags are taken: %s", async (flags) => {
  expect(await lines("(assert false) (check-sat)", flags.split(" "))).toEqual(["unsat"]);
});

test("with no backend to ask, an unknown command gets slsmt's own error", async () => {
  const { stdout } = await slsmt(["--backend=z3"], { input: "(frobnicate)", env: { PATH: "" } });
  expect(stdout).toContain("unknown command frobnicate");
});

test.runIf(findOnPath("z3"))("z3's get-interpolant may start with a defined name", async () => {
  const input = `(declare-const x Int) (define-fun A () Bool (> x 1)) (define-fun B () Bool (< x 0))
    (get-interpolant A B) (assert A) (get-interpolant I (not B))`;

  const [theirs, ours] = (await slsmt([], { input })).stdout.split("\n");
  expect(theirs).toMatch(/^\((?!error|define-fun).*\bx\b/);
  expect(ours).toMatch(/^\(define-fun I \(\) Bool /);
});
