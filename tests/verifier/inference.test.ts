import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { printExpression, readExpressions } from "slsmt";
import { describe, expect, test } from "vitest";
import { readProgram } from "../../examples/verifier/syntax.js";
import { folderOf } from "../support/program.js";
import { runsOf } from "./interpreter.js";
import { satisfies } from "./satisfaction.js";

/** The programs of Table 1 in Le et al., "Shape Analysis via Second-Order Bi-Abduction", by file. */
const TABLE = {
  lists: `delete reverse insert get-last check-sorted bubble-sort insertion-sort zip zip-leq
    check-circle count-circle swl`,
  nested: "set-tail check-head check-tail check-short-lists check-circles",
  "skip-lists": "check-skip2 check-skip3",
  "doubly-linked": "sll-to-dll check-dll append-dll check-cdll check-cdll-of-nested",
  "five-circles": "check-cdll-of-five",
  trees: "search traverse-parents",
  "rose-trees": "check-rose check-mcf",
  "leaf-linked": "link-leaves check-tll tll",
};
const PROGRAMS = Object.entries(TABLE).flatMap(([file, names]) => {
  return names.split(/\s+/).map((name) => [name, file]);
});
const LOOPS = ["delete-after", "walk-all", "two-passes"].map((name) => [name, "loops"]);

/** Its contract is proved, but the precondition leaves out the lists on which it turns back. */
const OUT_OF_REACH = ["swl"];

const MOST_CELLS = 7;
const ENOUGH_RUNS = 100;

const pathOf = (file) => `examples/verifier/programs/bare/${file}.heap`;
const programOf = (text) => readProgram(readExpressions(text));
const bare = (file) => programOf(readFileSync(pathOf(file), "utf8"));

function verify(...operands) {
  const limits = { timeout: 200_000, killSignal: "SIGKILL", reject: false };
  return execa(process.execPath, ["examples/verifier/verify.js", ...operands], limits);
}

const hasSafeHeap = (runs) => runs.some(({ isSafe, heap }) => isSafe && heap.size >= 3);

function smallRunsOf(program, name) {
  for (let cells = 3; ; cells++) {
    const runs = runsOf(program, name, cells);
    if (cells === MOST_CELLS || (runs.length >= ENOUGH_RUNS && hasSafeHeap(runs))) return runs;
  }
}

/** The runs that the precondition misjudges, with the unread fields null, or else dangling. */
function misjudged(runs, program, name) {
  const { parameters, ghosts, contract } = program.procedures.get(name);
  const requires = ["exists", ghosts, ...contract.common.requires];

  return runs.filter(({ operands, heap, isSafe }) => {
    const values = new Map(parameters.map(([parameter], at) => [parameter, operands[at]]));
    return [
      { Loc: "null", Int: 0 },
      { Loc: "dangling", Int: 7 },
    ].some((unread) => {
      const contents = (read) => program.layers[0].fields.map(([f, s]) => read.get(f) ?? unread[s]);
      const cells = new Map([...heap].map(([location, read]) => [location, contents(read)]));
      return satisfies(program.predicates, requires, values, cells) !== isSafe;
    });
  });
}

describe("--infer", async () => {
  const files = [...Object.keys(TABLE), "loops", "sizes"];
  let running;
  async function outputOf(file) {
    const { stdout } = await (running ??= verify("--infer", ...files.map(pathOf)));
    return stdout.split(/^(?=\(layer )/m).slice(1)[files.indexOf(file)];
  }

  test("the table has 32 programs, with no contract, invariant or predicate", () => {
    expect(PROGRAMS).toHaveLength(32);
    for (const file of Object.keys(TABLE)) {
      const text = readFileSync(pathOf(file), "utf8");
      expect(text).not.toMatch(/\((requires|ensures|borrows|case|invariant|predicate)\b/);
    }
  });

  test.each([...PROGRAMS, ...LOOPS].filter(([name]) => !OUT_OF_REACH.includes(name)))(
    "%s is verified, and its precondition has just the small heaps on which it is safe",
    async (name, file) => {
      const output = await outputOf(file);
      expect(output).toContain(`; ${name}: verified`);

      const runs = smallRunsOf(bare(file), name);
      expect(hasSafeHeap(runs)).toBe(true);
      expect(misjudged(runs, programOf(output), name).slice(0, 1)).toEqual([]);
    },
    200_000,
  );

  test("append gets the sum of the sizes", async () => {
    const output = await outputOf("sizes");
    const { ensures } = programOf(output).procedures.get("append").contract.common;

    expect(output).toContain("; append: verified");
    expect(printExpression(ensures[0])).toMatch(/\(list result \(\+ (n m|m n)\)\)/);
  });

  test("the output is a program that needs no inference", async () => {
    const path = join(folderOf({ "p.heap": await outputOf("leaf-linked") }), "p.heap");
    const { stdout } = await verify(path);
    expect(stdout).toBe("link-leaves: verified\ncheck-tll: verified\ntll: verified");
  });
});

test.each([
  ["(and (= x null) sep.emp)", true],
  ["(or (and (= x null) sep.emp) (exists ((k Int)) (pto x (node null k))))", true],
  ["(list x)", false],
])("the runs of reverse find fault with %s: %s", (requires, isWrong) => {
  const program = programOf(`(layer node (next Loc) (key Int))
    (predicate list ((x Loc))
      (or (and (= x null) sep.emp) (exists ((u Loc) (k Int)) (sep (pto x (node u k)) (list u)))))
    (procedure reverse ((x Loc)) (requires ${requires}))`);

  const runs = smallRunsOf(bare("lists"), "reverse");
  expect(misjudged(runs, program, "reverse").length > 0).toBe(isWrong);
});
