// The command lines and options that clients have for z3 and cvc5.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readFlags } from "../../src/cli/flags.js";
import { isForeignOption } from "../../src/session/foreign-options.js";
import { OPTION_ROWS, OPTION_TABLE } from "../../src/session/options.js";
import { folderOf, slsmt } from "../support/program.js";
import { responses } from "../support/scripts.js";

function read(commandLine: string) {
  return readFlags(commandLine.split(" "), OPTION_TABLE, isForeignOption);
}

test.each([
  [
    "-t:250 -T:3 -memory:900 -st",
    { timeout: 250, totalTimeout: 3000, megabytes: 900, statistics: true },
  ],
  ["--tlimit-per=250 --tlimit 3000 --seed=4", { timeout: 250, totalTimeout: 3000, randomSeed: 4 }],
  ["timeout=250 rlimit=7 memory_max_size=0", { timeout: 250, resourceLimit: 7, megabytes: 4096 }],
  ["--timeout 2 --produce-models", { timeout: 2000, produceModels: true }],
  ["--print-success --no-print-success", { printSuccess: false }],
])("%s", (commandLine, settings) => {
  expect(read(commandLine)).toMatchObject({ settings, operands: [] });
});

test("tuning options are told from files", () => {
  const { foreign, operands } = read("smt.mbqi=false n=3.smt2 --no-e-matching - -- -st");
  expect(Object.fromEntries(foreign)).toEqual({ ":smt.mbqi": "false", ":e-matching": "false" });
  expect(operands).toEqual(["n=3.smt2", "-", "-st"]);
});

test.each([
  ["-T:soon", "-T takes SECONDS, not soon"],
  ["-dimacs", "unknown option -dimacs"],
  ["smt.mbqi=true)(exit", "smt.mbqi takes one word"],
])("%s is refused", (commandLine, message) => {
  expect(() => read(commandLine)).toThrow(message);
});

test("no two options share a spelling", () => {
  const names = OPTION_ROWS.flatMap(([, { flag, keyword, aliases = [] }]) => {
    return [flag && `--${flag.name}`, keyword?.name, ...aliases.map(({ name }) => name)];
  }).filter(Boolean);
  expect(new Set(names).size).toBe(names.length);
});

test.each([
  "-smt2 -in -model",
  "--lang smt2.6 --incremental --produce-models --strings-exp -q --dump-models",
])("%s prints the model after sat alone", async (commandLine) => {
  const input = "(declare-const n Int) (assert (= n 3)) (check-sat) (assert false) (check-sat)";
  const result = await slsmt(commandLine.split(" "), { input });
  expect(result).toMatchObject({
    stdout: "sat\n(\n(define-fun n () Int 3)\n)\nunsat",
    exitCode: 0,
  });
});

test("tuning reaches the backend, and that of the command line outlasts reset", async () => {
  const dump = `${folderOf({})}/sent.smt2`;
  const input = `(set-option :smt.relevancy 1) (reset)
    (set-option :smt.qi.eager_threshold 100) (set-option :finite-model-find true)
    (declare-const n Int) (assert (> n 0)) (check-sat)`;
  const { stdout } = await slsmt(["smt.mbqi=false", "rlimit=900", "--dump-backend", dump], {
    input,
  });

  const sent = readFileSync(dump, "utf8");
  expect(stdout).toBe("sat");
  for (const option of [":smt.mbqi false", ":smt.qi.eager_threshold 100", ":rlimit 900"]) {
    expect(sent).toContain(`(set-option ${option})`);
  }
  expect(sent).not.toMatch(/relevancy|finite-model-find/);
});

test("other solvers' keywords are accepted in any case, and can be read back", async () => {
  const script = `(set-option :AUTO_CONFIG false) (set-option :pp.max_depth 9) (set-option :TIMEOUT 70)
    (set-option :interactive-mode true) (set-option :global-decls true)
    (get-option :auto-config) (get-option :timeout) (get-option :produce-assertions)
    (get-option :global-declarations) (set-option :smt.mbqi)`;
  expect(await responses(script)).toEqual([
    ...["false", "70", "true", "true"],
    expect.stringContaining(":smt.mbqi takes a value"),
  ]);
});
