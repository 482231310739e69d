import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { expect, test } from "vitest";
import { folderOf, slsmt } from "../support/program.js";

const CUBES = `(declare-const a Int) (declare-const b Int) (declare-const c Int)
  (assert (= (+ (* a a a) (* b b b) (* c c c)) 114))`;

test("the README's command solves the example", async () => {
  const result = await slsmt(["--sl-comp", "examples/list-append.smt2"]);
  expect(result).toMatchObject({ stdout: "unsat", stderr: "", exitCode: 0 });
});

test("a command is answered when its parentheses close, with no newline after it", async () => {
  const solver = slsmt([]);
  const lines = createInterface(solver.stdout)[Symbol.asyncIterator]();

  solver.stdin.write('(echo "first")(echo "sec');
  expect((await lines.next()).value).toBe('"first"');
  solver.stdin.write('ond")');
  expect((await lines.next()).value).toBe('"second"');

  solver.stdin.write("(exit)");
  expect((await solver).exitCode).toBe(0);
});

test("an error is one response, the session goes on, and the exit code is 1", async () => {
  const result = await slsmt([], {
    input: '(assert missing)\n) stray\n(echo "on")\n  (assert (and',
  });
  expect(result.stdout.split("\n")).toEqual([
    expect.stringMatching(/^\(error "line 1 column 9: .*missing/),
    expect.stringMatching(/^\(error "line 2 column 1: /),
    '"on"',
    expect.stringMatching(/^\(error "line 4 column \d+: /),
  ]);
  expect(result).toMatchObject({ stderr: "", exitCode: 1 });
});

test.each([
  [["--no-such-flag"], "unknown option --no-such-flag"],
  [["--backend", "yices"], "--backend takes auto|embedded|z3|cvc5, not yices"],
  [["--timeout"], "--timeout takes SECONDS"],
  [["missing.smt2"], "cannot read missing.smt2: no such file"],
  [["examples"], "it is a folder"],
])("%s is bad usage", async (commandLine, message) => {
  const result = await slsmt(commandLine, { input: "" });
  expect(result).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining(message),
    exitCode: 2,
  });
});

test("each file is a script of its own", async () => {
  const folder = folderOf({
    "first.smt2": "(declare-const p Bool) (assert (and p (not p))) (check-sat) (exit)",
    "second.smt2": "(declare-const p Bool) (assert p) (check-sat)",
  });
  const result = await slsmt([`${folder}/first.smt2`, `${folder}/second.smt2`]);
  expect(result).toMatchObject({ stdout: "unsat\nsat", exitCode: 0 });
});

test("--sl-comp answers the last check-sat as the stack then was", async () => {
  const input = '(check-sat) (push 1) (assert false) (check-sat) (get-model) (pop 1) (echo "no")';
  expect(await slsmt(["--sl-comp"], { input })).toMatchObject({ stdout: "unsat", exitCode: 0 });
});

test("--sl-comp gives no verdict on a problem that it read only in part", async () => {
  const { stdout } = await slsmt(["--sl-comp"], { input: "(assert (and false typo)) (check-sat)" });
  expect(stdout).toMatch(/^\(error .*\nunknown$/);
});

test("--timeout costs one answer", async () => {
  const input = `(push 1) ${CUBES} (check-sat) (pop 1) (set-option :timeout 0) (check-sat)`;
  expect((await slsmt(["--timeout", "0.5"], { input })).stdout).toBe("unknown\nsat");
});

test("--dump-backend records what was sent", async () => {
  const dump = `${folderOf({})}/sent.smt2`;
  const input = "(declare-const n Int) (assert (< 41 n)) (check-sat)";

  expect((await slsmt(["--dump-backend", dump], { input })).stdout).toBe("sat");
  expect(readFileSync(dump, "utf8")).toMatch(/\(assert \(< 41 [^]*\(check-sat/);
});

test("with no z3 on PATH the embedded backend answers, and asking for z3 is an error", async () => {
  const options = {
    input: "(declare-const n Int) (assert (< n n)) (check-sat)",
    env: { PATH: folderOf({}) },
  };

  expect(await slsmt([], options)).toMatchObject({ stdout: "unsat", stderr: "" });
  expect((await slsmt(["--backend", "z3"], options)).stdout).toMatch(/^\(error ".*z3/);
});

test("responses follow :regular-output-channel", async () => {
  const log = `${folderOf({})}/responses.txt`;
  const input = `(set-option :regular-output-channel "${log}") (echo "filed")`;

  expect((await slsmt([], { input })).stdout).toBe("");
  expect(readFileSync(log, "utf8")).toBe('"filed"\n');
});
