import { expect, test } from "vitest";
import { folderOf, slsmt } from "../support/program.js";

const PROBLEMS = {
  "easy/yes.smt2": "(set-info :status sat) (check-sat)",
  "easy/no.smt2": "(set-info :status unsat) (check-sat) (assert false) (check-sat)",
  "odd/mislabelled.smt2": "(set-info :status unsat) (check-sat)",
  "odd/broken.smt2": "(assert typo) (check-sat)",
};

test("a table has a row for each folder, and a wrong answer fails the run", async () => {
  const { stdout, stderr, exitCode } = await slsmt(["bench", folderOf(PROBLEMS), "--jobs", "2"]);

  expect(stdout).toMatch(/^wrong .*mislabelled.smt2: expected unsat, got sat$/m);
  expect(stdout).toMatch(/easy +2 +2 +0 +0 +0 /);
  expect(stdout).toMatch(/odd +2 +0 +1 +0 +1 /);
  expect({ stderr, exitCode }).toEqual({ stderr: "", exitCode: 1 });
});

test("--expected overrides a file's status", async () => {
  const table = "path\tanswer\r\nodd/mislabelled.smt2\tsat\r\n";
  const folder = folderOf({ ...PROBLEMS, "expected.tsv": table });
  const result = await slsmt([
    "bench",
    `${folder}/odd`,
    "--expected",
    `${folder}/expected.tsv`,
    "--json",
  ]);

  expect(JSON.parse(result.stdout).all).toMatchObject({ solved: 1, wrong: 0, error: 1 });
  expect(result.exitCode).toBe(0);
});

test("--solver runs another program, which is killed at the time limit", async () => {
  const folder = folderOf({
    "one.smt2": "(check-sat)",
    "slow solver.js": "setTimeout(() => {}, 60000)",
  });
  const solver = `"${process.execPath}" "${folder}/slow solver.js"`;
  const { stdout } = await slsmt([
    "bench",
    folder,
    "--solver",
    solver,
    "--timeout",
    "0.2",
    "--json",
  ]);

  expect(JSON.parse(stdout).problems).toMatchObject([{ outcome: "unknown", answer: "timeout" }]);
});

test("a solver that cannot start is bad usage", async () => {
  const result = await slsmt(["bench", folderOf(PROBLEMS), "--solver", "no-such-solver"]);
  expect(result).toMatchObject({ stderr: expect.stringContaining("no-such-solver"), exitCode: 2 });
});
