// What a person sees of a mistake.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { showCaret } from "../../src/cli/caret.js";
import { RecentInput } from "../../src/cli/recent-input.js";
import { folderOf, slsmt } from "../support/program.js";
import { responses } from "../support/scripts.js";

test.each([
  ["  (assert (and (> size 0)\n(check-sat)", "3: unclosed parenthesis: the input ends with 2"],
  ['(echo "a)\n(check-sat)', "7: unclosed string"],
  ["(assert (> szie 0))", "12: unknown name szie; did you mean size?"],
  ["(declare-const x Itn)", "18: unknown sort Itn; did you mean Int?"],
  ["(chek-sat)", "2: unknown command chek-sat; did you mean check-sat?"],
  ["(assert (not size))", "10: operand 1 of not has sort Int, but must be Bool"],
  ["(assert (not true false))", "10: not takes 1 operand, not 2"],
  ["(assert (pto size size))", "10: pto needs a heap: use declare-heap first"],
  ["(assert (> 𝔸 0))", "12: unexpected character U+1D538; a name with this letter must stand"],
  ["(assert\u00a0true)", "8: unexpected character U+00A0; write a plain space"],
  ["(echo “a”)", "7: unexpected character U+201C; write a plain double quote"],
  ["(assert (> −1 0))", "12: unexpected character U+2212; write a plain hyphen"],
  ["\x1a", "1: expected '(' to start a command, found U+001A"],
])("%j", async (text, message) => {
  expect(await responses(`(declare-const size Int)\n${text}`)).toEqual([
    expect.stringContaining(`(error "line 2 column ${message}`),
  ]);
});

test.each([
  [["absent.smt2"], "cannot read absent.smt2: no such file or directory (see slsmt --help)"],
  [["check", "tests", "-"], "cannot read tests: it is a folder (see slsmt check --help)"],
  [["--timout=3"], "unknown option --timout=3; did you mean --timeout? (see slsmt --help)"],
])("slsmt %j", async (commandLine, message) => {
  expect(await slsmt(commandLine)).toMatchObject({ stderr: `slsmt: ${message}`, exitCode: 2 });
});

test("a missing backend is named, with how to get it", async () => {
  const input = "(declare-const x Int) (assert (> (* x x) 3))\n(check-sat)";
  const { stdout, stderr } = await slsmt(["--backend", "cvc5"], { input, env: { PATH: "" } });

  expect(stdout).toMatch(/^\(error "line 2 column 1: cvc5 is not on PATH: .*apt install cvc5.*\)$/);
  expect(stderr).toBe("");
});

describe("the caret", () => {
  /** Under the `@` of the text. */
  function rowsOf(text, columns = 40) {
    const place = { line: 7, column: text.indexOf("@") + 1 };
    return showCaret({ text, start: { line: 7, column: 1 } }, place, columns).split("\n");
  }

  test.each([
    ["a tab", "\ta\t@", "    a    @", 9],
    ["wide characters", "表😀 @", "表😀 @", 5],
    ["combining marks", "e\u0301ש\u05b8𝔸@", "e\u0301ש\u05b8𝔸@", 3],
    ["controls", "\x1b[2J\u202e@\x07", "<U+001B>[2J<U+202E>@<U+0007>", 19],
    ["a long end", `@${"b".repeat(99)}`, `@${"b".repeat(30)}...`, 0],
    ["a long start", `${"a".repeat(1e6)}@b`, `...${"a".repeat(29)}@b`, 32],
    ["both", `${"表".repeat(99)}@${"表".repeat(99)}`, "...表表表表表表表@表表表表表表...", 17],
  ])("with %s", (_, text, shown, indentation) => {
    expect(rowsOf(text)).toEqual([` 7 | ${shown}`, `   | ${" ".repeat(indentation)}^`]);
  });

  test("a line is found after much input, and a forgotten one is not made up", () => {
    const recent = new RecentInput();
    for (let count = 0; count < 100; count++) recent.add(`\n${"x".repeat(100_000)}\r`);
    recent.add("\nlast\r\n");

    expect(recent.lineOf({ line: 2, column: 1 })).toBeUndefined();
    expect(recent.lineOf({ line: 102, column: 2 }).text).toBe("last");
  });
});

const hasScript = /util-linux/.test(String(spawnSync("script", ["--version"]).stdout));

describe.runIf(hasScript)("on a terminal", () => {
  const SCRIPT = '(echo "a")\r\n(declare-const |表| Int)\t(assert (> |表| zero)) ; why\r\n';
  const ERROR = '(error "line 2 column 40: unknown name zero")';
  const EXCERPT = [
    " 2 | (declare-const |表| Int)    (assert (> |表| zero)) ; why",
    "   |                                             ^",
  ];

  /** The rows that a pseudo-terminal gets from a shell command. */
  async function screenOf(command, folder = folderOf({ input: SCRIPT })) {
    const env = { NODE: process.execPath, FOLDER: folder, SHELL: "/bin/sh" };
    const line = command.replace("slsmt", '"$NODE" bin/slsmt.js');
    const options = { env, reject: false, timeout: 100_000 };
    return (await execa("script", ["-qec", line, "/dev/null"], options)).stdout.split("\r\n");
  }

  test("the line follows its error", async () => {
    expect(await screenOf('slsmt "$FOLDER/input"')).toEqual(['"a"', ERROR, ...EXCERPT]);
  });

  test("standard output is as without one", async () => {
    const folder = folderOf({ input: SCRIPT });
    expect(await screenOf('slsmt <"$FOLDER/input" >"$FOLDER/output"', folder)).toEqual(EXCERPT);
    expect(readFileSync(join(folder, "output"), "utf8")).toBe(`"a"\n${ERROR}\n`);
  });

  test("nothing is added where standard error goes elsewhere", async () => {
    expect(await screenOf('slsmt "$FOLDER/input" 2>&1 | cat')).toEqual(['"a"', ERROR]);
  });

  test("the line is cut to the terminal's width", async () => {
    expect((await screenOf('stty cols 30; slsmt "$FOLDER/input"')).slice(2)).toEqual([
      " 2 | ... (> |表| zero)) ; why",
      "   |             ^",
    ]);
  });

  test("slsmt check shows the problem's line", async () => {
    expect((await screenOf('slsmt check "$FOLDER/input" /dev/null')).slice(0, 2)).toEqual(EXCERPT);
  });
});
