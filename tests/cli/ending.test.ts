// However slsmt ends, it leaves no process and no noise behind.
import { execa } from "execa";
import { describe, expect, onTestFinished, test } from "vitest";
import { availableBackends } from "../support/backends.js";
import { HARD_QUERIES, LISTS } from "../support/hard-queries.js";
import { backendsOf, descendantsOf, isRunning } from "../support/processes.js";
import { folderOf, slsmt } from "../support/program.js";

const HARD = `${HARD_QUERIES["the backend"]} (check-sat)`;
const PATIENCE = { timeout: 30_000 };

const USES = {
  "the command": (backend) => slsmt(["--backend", backend], { input: HARD }),
  "the command with --jobs": (backend) =>
    slsmt(["--backend", backend, "--jobs=2"], { input: HARD }),
  "slsmt bench": (backend) => {
    const solver = `${process.execPath} bin/slsmt.js --backend ${backend}`;
    return slsmt(["bench", "--solver", solver, folderOf({ "hard.smt2": HARD })]);
  },
  "the library": (backend) => {
    const input = `import { Solver } from "./dist/index.js";
      await new Solver({ backend: "${backend}" }).run(${JSON.stringify(HARD)});`;
    return execa(process.execPath, ["--input-type=module"], { input, reject: false });
  },
};

describe.runIf(process.platform === "linux").each(Object.entries(USES))("%s", (use, start) => {
  const backends = availableBackends().slice(use === "the command" ? 0 : -1);
  const cases = [[backends.at(-1), "SIGTERM"], ...backends.map((backend) => [backend, "SIGKILL"])];

  test.each(cases)("leaves no busy %s after %s", async (backend, signal) => {
    const solver = start(backend);
    onTestFinished(() => void solver.kill("SIGKILL"));

    await expect.poll(() => backendsOf(solver.pid), PATIENCE).not.toEqual([]);
    await new Promise((resolve) => setTimeout(resolve, backend === "embedded" ? 2000 : 700));
    const children = descendantsOf(solver.pid);

    process.kill(solver.pid, signal);
    expect((await solver).signal).toBe(signal);
    await expect.poll(() => children.filter(({ id }) => isRunning(id)), PATIENCE).toEqual([]);
  });
});

describe.runIf(process.platform === "linux")("during a check", () => {
  test("a backend ends with the shell that watches over it", async () => {
    const solver = slsmt([], { input: HARD });
    onTestFinished(() => void solver.kill("SIGKILL"));

    await expect.poll(() => backendsOf(solver.pid), PATIENCE).not.toEqual([]);
    const [backend] = backendsOf(solver.pid);
    process.kill(backend.parent, "SIGKILL");

    await expect.poll(() => isRunning(backend.id), PATIENCE).toBe(false);
    expect((await solver).stdout).toBe("unknown");
  });

  test.each([[[]], [["--as", "z3", "-in"]]])(
    "slsmt %j ends when its client hangs up",
    async (flags) => {
      const overSockets = slsmt(flags, { input: HARD });
      overSockets.stdout.destroy();

      const pipeline = '"$@" | true; exit "${PIPESTATUS[0]}"';
      const program = ["timeout", "60", process.execPath, "bin/slsmt.js", ...flags];
      const overPipes = execa("bash", ["-c", pipeline, "bash", ...program], {
        input: HARD,
        reject: false,
      });

      for (const run of [overSockets, overPipes]) expect((await run).exitCode).toBe(141);
    },
  );
});

describe("a closed stream ends the run quietly", () => {
  const script = `${LISTS} (assert (ls x y)) ${"(check-sat) (get-model)".repeat(2000)}`;

  test.each([
    ["stdout", "stderr", []],
    ["stderr", "stdout", ["--verbosity=2"]],
  ])("%s, with output unread", async (closed, other, flags) => {
    const solver = slsmt(flags, { input: script, buffer: { [closed]: false } });
    solver[closed].once("data", () => {
      solver[closed].pause();
      setTimeout(() => solver[closed].destroy(), 500);
    });

    const result = await solver;
    expect(result.exitCode).toBe(141);
    expect(result[other]).not.toMatch(/error|slsmt:/i);
  });

  test("stdout of slsmt bench", async () => {
    const solver = slsmt(["bench", folderOf({ "easy.smt2": `${LISTS} (check-sat)` })]);
    solver.stdout.destroy();
    expect(await solver).toMatchObject({ exitCode: 141, stderr: "" });
  });
});
