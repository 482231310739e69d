// The launchers and most solvers here are shell scripts. scripts/try-slurm.sh uses a real cluster.
import { appendFileSync, cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { folderOf } from "../support/program.js";

const PATIENCE = { timeout: 60_000 };

/** Each problem is a shell script too, which the mock solver runs. */
const SOLVER = ["--solver", "sh solver.sh"];
const LAUNCHER = ["--launcher", "sh launcher.sh"];

function workspace(files: Record<string, string>) {
  const folder = folderOf({
    "solver.sh": 'echo "$1" >> started; . "$1"',
    "launcher.sh": 'exec "$@"',
    ...files,
  });
  const path = (name: string) => join(folder, name);
  const read = (name: string) => (existsSync(path(name)) ? readFileSync(path(name), "utf8") : "");

  const bench = (...flags: string[]) => {
    const options = { cwd: folder, reject: false, detached: true, timeout: 100_000 };
    return execa(process.execPath, [resolve("bin/slsmt.js"), "bench", "set", ...flags], options);
  };
  const report = async (...flags: string[]) => {
    const { stdout, exitCode } = await bench("--json", ...flags);
    return { ...JSON.parse(stdout), exitCode };
  };
  return { path, read, bench, report };
}

async function expectGone(pid: string) {
  expect(pid).toMatch(/^\d+\n$/);
  const state = () => execa("ps", ["-o", "stat=", "-p", pid.trim()], { reject: false });
  await expect.poll(async () => (await state()).stdout, PATIENCE).toMatch(/^(Z.*)?$/);
}

const HANGS = "sleep 600 & echo $! > pid; wait";

describe("a launcher", () => {
  test("gets its arguments, and may change folder, use a shell and print", async () => {
    const { report, read } = workspace({
      "set/it's a $file é%41.smt2": "(set-info :status unsat) (assert false) (check-sat)",
      "launcher.sh": 'echo "$1" > given; shift; cd /; echo sat; sh -c "$*" | sed "s/^/0: /"',
    });
    const { problems, exitCode } = await report("--launcher", "sh launcher.sh 'two words'");

    expect(problems).toMatchObject([{ outcome: "solved", answer: "unsat" }]);
    expect([read("given"), exitCode]).toEqual(["two words\n", 0]);
    expect(read("slsmt-results.jsonl")).toContain('"answer":"unsat"');
  });

  test("may queue for longer than the limit, and that time is not counted", async () => {
    const { report } = workspace({ "set/a.smt2": "echo sat", "launcher.sh": 'sleep 4; exec "$@"' });
    const { problems } = await report(...SOLVER, ...LAUNCHER, "--timeout", "3");

    expect(problems).toMatchObject([{ answer: "sat" }]);
    expect(problems[0].seconds).toBeLessThan(4);
  });

  test("has its problems run side by side", async () => {
    const waitsForAll = 'until [ "$(wc -l < started)" -eq 3 ]; do sleep 0.05; done; echo sat';
    const { report } = workspace({
      "set/a.smt2": waitsForAll,
      "set/b.smt2": waitsForAll,
      "set/c.smt2": waitsForAll,
    });
    expect((await report(...SOLVER, ...LAUNCHER, "--jobs", "200")).all.solved).toBe(3);
  });

  test("has the limit enforced on the node, on the solver's children too", async () => {
    const { report, read } = workspace({ "set/a.smt2": HANGS });
    const { problems } = await report(...SOLVER, ...LAUNCHER, "--timeout", "2");

    expect(problems).toMatchObject([{ outcome: "unknown", answer: "timeout" }]);
    await expectGone(read("pid"));
  });

  test("is not blamed for the solver's crash, even if it then fails too", async () => {
    const { report } = workspace({ "set/a.smt2": "kill -9 $$", "launcher.sh": '"$@"; exit 1' });
    expect(await report(...SOLVER, ...LAUNCHER)).toMatchObject({
      problems: [{ outcome: "error", answer: "SIGKILL" }],
      notRun: [],
      exitCode: 0,
    });
  });

  test.each([
    ["refuses", "echo no such partition >&2; exit 1", "exit code 1: no such partition"],
    ["runs nothing", "echo sat", "exit code 0: sat"],
    ["runs two tasks", '"$@"; "$@"', "2 copies"],
    ["cancels the job", 'CANCEL=1 "$@"; exit 143', "exit code 143"],
    ["lacks the problem", 'mv set hidden; "$@"; mv hidden set', "cannot read set/a.smt2"],
    ["lacks the solver", 'PATH=/nonexistent "$@"', "cannot start the solver sh"],
  ])("that %s leaves the problem for the next run", async (_, launcher, cause) => {
    const { report, path } = workspace({
      "set/a.smt2": '[ -z "$CANCEL" ] || kill $$; echo sat',
      "launcher.sh": launcher,
    });
    expect(await report(...SOLVER, ...LAUNCHER)).toMatchObject({
      all: { problems: 0, error: 0, medianSeconds: 0 },
      notRun: [{ path: "set/a.smt2", cause: expect.stringContaining(cause) }],
      exitCode: 3,
    });

    writeFileSync(path("launcher.sh"), 'exec "$@"');
    expect(await report(...SOLVER, ...LAUNCHER)).toMatchObject({ all: { solved: 1 }, exitCode: 0 });
  });

  test("that keeps failing is given up", async () => {
    const problems = Array.from({ length: 15 }, (_, index) => [`set/${index}.smt2`, ""]);
    const { bench, read } = workspace({
      ...Object.fromEntries(problems),
      "launcher.sh": "printf x >> launches; exit 1",
    });
    const { stdout } = await bench(...LAUNCHER);

    expect(read("launches")).toHaveLength(10);
    expect(stdout.match(/^not run .*: not tried/gm)).toHaveLength(5);
  });

  test("that does not exist is bad usage", async () => {
    const result = await workspace({ "set/a.smt2": "" }).bench("--launcher", "no-such-launcher");
    expect(result.stderr).toContain("cannot start the launcher no-such-launcher");
    expect(result.exitCode).toBe(2);
  });
});

describe("a results file", () => {
  const FLAGS = [...SOLVER, "--results", "results"];
  const TWO = { "set/a.smt2": "echo sat", "set/b.smt2": "echo unsat" };

  test.each([
    ["SIGINT", LAUNCHER],
    ["SIGKILL", LAUNCHER],
    ["SIGINT", []],
  ])("resumes after %s, which leaves no solver running (%j)", async (signal, launcher) => {
    const { bench, report, read } = workspace({
      ...TWO,
      "set/b.smt2": `[ -e pid ] || { ${HANGS}; }; echo unsat`,
    });
    const first = bench(...FLAGS, ...launcher, "--timeout", "0");
    await expect.poll(() => read("pid"), PATIENCE).not.toBe("");
    process.kill(-first.pid, signal);

    expect((await first).signal).toBe(signal);
    await expectGone(read("pid"));
    expect((await report(...FLAGS, ...launcher, "--timeout", "0")).all.solved).toBe(2);
    expect(read("started")).toBe("set/a.smt2\nset/b.smt2\nset/b.smt2\n");
  });

  test.each([
    ["result", -5, "set/b.smt2\n"],
    ["heading", 12, "set/a.smt2\nset/b.smt2\n"],
  ])("loses only a torn %s", async (_, end, repeated) => {
    const { report, read, path } = workspace(TWO);
    await report(...FLAGS);
    writeFileSync(path("results"), read("results").slice(0, end));
    writeFileSync(path("started"), "");

    const mended = await report(...FLAGS);
    expect(mended.all.solved).toBe(2);
    expect(await report(...FLAGS, "--jobs", "2")).toEqual(mended);
    expect(read("started")).toBe(repeated);
  });

  test("is judged by today's expected answers", async () => {
    const { report } = workspace({ ...TWO, table: "set/a.smt2\tunsat" });
    expect((await report(...FLAGS)).exitCode).toBe(0);
    expect((await report(...FLAGS, "--expected", "table")).all.wrong).toBe(1);
  });

  test("is refused, and left alone, if its results would not compare", async () => {
    const { bench, read, path } = workspace(TWO);
    const expectRefusal = async (cause: string, ...flags: string[]) => {
      const before = [read("results"), read("started")];
      const { stderr, exitCode } = await bench(...FLAGS, ...flags);

      expect([stderr, exitCode]).toEqual([expect.stringContaining(cause), 2]);
      expect([read("results"), read("started")]).toEqual(before);
    };

    await bench(...FLAGS);
    await expectRefusal("timeoutSeconds 60, not 5", "--timeout", "5");
    await expectRefusal("made with solver", "--solver", "sh");
    await expectRefusal("made with launcher", ...LAUNCHER);

    appendFileSync(path("set/b.smt2"), "\n");
    await expectRefusal("before set/b.smt2 changed");

    const stored = read("results");
    for (const [content, cause] of [
      [stored.replace('"sat"', '"yes"'), "no result on line 2"],
      [stored.replace('"version":1', '"version":2'), "format version 2"],
      ["notes\n", "not a results file"],
      ["notes", "not a results file"],
    ]) {
      writeFileSync(path("results"), content);
      await expectRefusal(cause);
    }
  });

  test("is refused by another build of slsmt", async () => {
    const { bench, path } = workspace({ "set/a.smt2": "(assert false) (check-sat)" });
    for (const name of ["bin", "dist"]) cpSync(name, path(name), { recursive: true });
    await bench("--results", "results");

    const commandLine = ["bin/slsmt.js", "bench", "set", "--results", "results"];
    const copy = () => execa(process.execPath, commandLine, { cwd: path("."), reject: false });
    expect((await copy()).stderr).toBe("results already has 1 of 1 results");

    appendFileSync(path("dist/solver/bundle.js"), "\n");
    expect((await copy()).stderr).toContain("made with build");
  });

  // Users keep such files, so this one is never regenerated.
  test("of version 1 is read, with nothing run again", async () => {
    const { report, path } = workspace({});
    cpSync("tests/cli/results-version-1", path("set"), { recursive: true });

    const { problems } = await report(
      ...["--results", "set/results.jsonl", "--solver", "absent-solver -q", "--timeout", "1.5"],
      ...["--launcher", "absent-launcher --ntasks=1"],
    );
    expect(problems.map(Object.values)).toEqual([
      ["set/problems/error.smt2", "sat", "error", "SIGSEGV", 0.5],
      ["set/problems/sat.smt2", "sat", "solved", "sat", 0.1],
      ["set/problems/timeout.smt2", "sat", "unknown", "timeout", 1.502],
      ["set/problems/unknown.smt2", "sat", "unknown", "unknown", 0.3],
      ["set/problems/unsat.smt2", "sat", "wrong", "unsat", 0.2],
    ]);
  });
});
