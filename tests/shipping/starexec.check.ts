// Runs the competition archive as StarExec does, on a machine with nothing installed.
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { execa } from "execa";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { folderOf } from "../support/program.js";
import { BACKEND_PROBLEMS } from "./problems.js";

const PROBLEMS = {
  ...BACKEND_PROBLEMS,
  "broken.smt2": "(assert typo) (check-sat)",
  "empty.smt2": "",
  "hard.smt2": `(declare-const x Int) (declare-const y Int) (declare-const z Int)
    (assert (= (+ (* x x x) (* y y y) (* z z z)) 114)) (check-sat)`,
};
const LIMITS = {
  STAREXEC_WALLCLOCK_LIMIT: "100",
  STAREXEC_CPU_LIMIT: "400",
  STAREXEC_MAX_MEM: "10000",
};

const root = mkdtempSync(join(tmpdir(), "slsmt-"));
const solver = join(root, "a solver");

function pack(...flags: string[]) {
  return execa(process.execPath, ["scripts/sl-comp/package.js", ...flags], { reject: false });
}

beforeAll(async () => {
  const archive = join(root, "archive.tgz");
  expect(await pack("--output", archive)).toMatchObject({ stderr: "", exitCode: 0 });

  mkdirSync(solver);
  await execa`tar -xzf ${archive} -C ${solver}`;
});

afterAll(() => rmSync(root, { recursive: true }));

function start(operands: string[], variables: object = LIMITS) {
  return execa(join(solver, "bin/starexec_run_default"), operands, {
    cwd: folderOf(PROBLEMS),
    env: { PATH: "", ...variables },
    extendEnv: false,
    all: true,
    reject: false,
  });
}

/** Stdout and stderr, merged. */
async function answer(problem: string, variables?: object) {
  const { all, exitCode } = await start([problem], variables);
  expect(exitCode).toBe(0);
  return all;
}

/** Replaces a file for one test, by these bytes or a shell script. The original is `"$0.real"`. */
function replace(name: string, content: string | Buffer) {
  const file = join(solver, name);
  renameSync(file, `${file}.real`);
  writeFileSync(file, typeof content === "string" ? `#!/bin/sh\n${content}` : content, {
    mode: 0o755,
  });
  onTestFinished(() => renameSync(`${file}.real`, file));
}

test("the archive has a description, and the licences of what it holds", () => {
  const read = (name: string) => readFileSync(join(solver, name), "utf8");

  expect(read("starexec_description.txt")).not.toMatch(/[<>"'%;)(&+-]/);
  expect(read("starexec_description.txt")).toMatch(/^slsmt [^]*node .* GLIBC_2\.\d+[^]*z3 \d/);
  expect(read("licences/node.txt")).toContain("Node.js");
  expect(read("licences/z3.txt")).toContain("Microsoft");
  expect(read("slsmt/dist/THIRD-PARTY-NOTICES.txt")).toContain("antlr4ng");
});

test("a problem without integers gets one word, with or without limits", async () => {
  expect(await answer(resolve("examples/list-append.smt2"))).toBe("unsat");
  expect(await answer(resolve("examples/list-counter-model.smt2"), {})).toBe("sat");
});

test("integers go to the native z3", async () => {
  replace("slsmt/dist/embedded-z3.js", "absent");
  expect([await answer("sat.smt2"), await answer("unsat.smt2")]).toEqual(["sat", "unsat"]);
});

test.each([
  ["needs a newer glibc", "GLIBC_2.", "GLIBC_9."],
  ["needs another loader", "/ld-linux", "/no-linux"],
])("the embedded z3 stands in for one that %s", async (_, before, after) => {
  const z3 = readFileSync(join(solver, "bin/z3"), "latin1");
  replace("bin/z3", Buffer.from(z3.replaceAll(before, after), "latin1"));
  expect([await answer("sat.smt2"), await answer("unsat.smt2")]).toEqual(["sat", "unsat"]);
});

test("the embedded z3 starts under a limit on the address space", async () => {
  replace("bin/z3", Buffer.from("\x7fELF\0"));
  replace("bin/starexec_run_default", 'ulimit -v 6000000; exec "$0.real" "$@"');
  expect(await answer("sat.smt2")).toBe("sat");
});

test("a run starts from the snapshot, and loads further chunks from where it is unpacked", async () => {
  replace("slsmt/bin/slsmt.js", "absent");
  expect(await answer(resolve("examples/induction.smt2"))).toBe("unsat");
  expect([await answer("sat.smt2"), await answer("unsat.smt2")]).toEqual(["sat", "unsat"]);
});

function spoilSnapshot() {
  const blob = readFileSync(join(solver, "slsmt/snapshot.blob"), "latin1");
  const spoilt = blob.replace(process.versions.node, process.versions.node.replace(/\d/, "0"));
  replace("slsmt/snapshot.blob", Buffer.from(spoilt, "latin1"));
}

test("a run does without a snapshot that Node refuses", async () => {
  spoilSnapshot();
  expect(await answer(resolve("examples/list-counter-model.smt2"))).toBe("sat");
});

test("V8 accepts every code cache that a run loads, whatever NODE_OPTIONS says", async () => {
  const probe = `process.on("exit", () => {
    const { chunks } = require(${JSON.stringify(join(solver, "slsmt/bin/load-bundle.js"))});
    const refusals = [...chunks.values()].map(({ script }) => script.cachedDataRejected);
    require("node:fs").writeFileSync(__dirname + "/refusals", [...new Set(refusals)].join());
  });`;
  const folder = folderOf({ "probe.cjs": probe });
  spoilSnapshot();
  replace("bin/node", `exec "$0.real" --require "${folder}/probe.cjs" "$@"`);

  const variables = { ...LIMITS, NODE_OPTIONS: "--max-old-space-size=999" };
  expect(await answer(resolve("examples/list-append.smt2"), variables)).toBe("unsat");
  expect(readFileSync(join(folder, "refusals"), "utf8")).toBe("false");
});

test.each([
  [LIMITS, "--tlimit 95000 --memory 4000"],
  [{ ...LIMITS, STAREXEC_CPU_LIMIT: "20.5" }, "--tlimit 19000 "],
  [{ STAREXEC_CPU_LIMIT: "20", STAREXEC_MAX_MEM: "lots" }, "--tlimit 19000 --memory 0"],
  [{}, "--tlimit 0 --memory 0"],
])("the limits %j become %s", async (variables, flags) => {
  replace("bin/node", 'echo "$@"; exit 2');
  expect((await start(["sat.smt2"], variables)).all).toContain(flags);
});

test("a search that runs out of time, an empty script and a crash are unknown", async () => {
  expect(await answer("hard.smt2", { STAREXEC_WALLCLOCK_LIMIT: "2" })).toBe("unknown");
  expect(await answer("empty.smt2")).toBe("unknown");

  replace("bin/node", "echo sat; kill -9 $$");
  expect(await answer("sat.smt2")).toBe("unknown");
});

test("an error in the problem goes to the output folder", async () => {
  const folder = folderOf({});
  expect((await start(["broken.smt2", folder])).all).toBe("unknown");
  expect(readFileSync(join(folder, "slsmt.log"), "utf8")).toContain("typo");
});

test("a missing problem is not passed off as unknown", async () => {
  const { all, exitCode } = await start(["absent.smt2"]);
  expect([all, exitCode]).toEqual([expect.stringContaining("cannot read absent.smt2"), 2]);
});

test("a z3 that could not be carried to another machine is refused", async () => {
  const folder = folderOf({ z3: "#!/bin/sh" });
  expect((await pack("--z3", join(folder, "z3"))).stderr).toContain("not a Linux executable");
  expect((await pack("--z3", "/bin/bash")).stderr).toContain("needs libtinfo");
});
