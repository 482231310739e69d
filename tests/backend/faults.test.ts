import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { buildSync } from "esbuild";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { Budget, BudgetExhausted } from "../../src/logic/budget.js";
import { equal, not } from "../../src/logic/builders.js";
import { bitVectorSort } from "../../src/logic/sorts.js";
import { newVariable } from "../../src/logic/terms.js";
import { FALSE } from "../../src/logic/values.js";
import { GiveUp } from "../../src/logic/verdict.js";
import { availableBackends } from "../support/backends.js";
import { isRunning } from "../support/processes.js";
import { ample, apply, integers, is, recordedBackend } from "./fixtures.js";

const [x] = integers("x");
let folder;

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "slsmt-backend-"));
});

afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

/** Puts a `z3` on PATH that misbehaves at its first check, and says `unsat` to all later ones. */
function mockZ3(firstCheck, start = "") {
  const script = `#!/bin/sh
    cd '${folder}'; echo $$ >> started; ${start}
    while read -r line; do
      case $line in
        '(check-sat'*) if [ -e checked ]; then echo unsat; else : > checked; ${firstCheck}; fi;;
        '(get-value'*) echo '((x';;
        '(echo'*) line=\${line#'(echo '}; echo "\${line%')'}";;
      esac
    done`;
  writeFileSync(join(folder, "z3"), script, { mode: 0o755 });
  vi.stubEnv("PATH", folder + delimiter + process.env.PATH);
  return recordedBackend("z3").backend;
}

const startedProcesses = () =>
  readFileSync(join(folder, "started"), "utf8").trim().split("\n").map(Number);

/** A loaded machine can take many seconds to start or end a process. */
const PATIENCE = { timeout: 20_000 };

const checkHasBegun = () =>
  expect.poll(() => existsSync(join(folder, "checked")), PATIENCE).toBe(true);

const backendHasEnded = () =>
  expect.poll(() => startedProcesses().filter(isRunning), PATIENCE).toEqual([]);

describe.runIf(process.platform === "linux")("a faulty backend", () => {
  test.each([
    ["dies", "kill -9 $$", "backend-failure"],
    ["prints rubbish and hangs", "echo 'g(arb\"age'; sleep 60", "backend-failure"],
    ["answers after an error", "echo '(error \"no\")'; echo sat", "backend-failure"],
    ["answers before an error", "echo sat; echo '(error \"no\")'", "backend-failure"],
    ["answers twice", "echo sat; echo sat", "backend-failure"],
    ["does not answer", ":", "backend-failure"],
    ["runs out of memory", "echo '(error \"out of memory\")' >&2; exit 101", "memout"],
  ])("that %s costs one answer", async (_, behaviour, kind) => {
    const backend = mockZ3(behaviour);
    expect(await backend.check([], ample())).toMatchObject({ answer: "unknown", reason: { kind } });
    expect((await backend.check([], ample())).answer).toBe("unsat");

    await backend.close();
    await backendHasEnded();
  });

  test("that hangs is killed and replaced", async () => {
    const backend = mockZ3("sleep 60");
    await expect(backend.check([], Budget.of(700))).rejects.toThrow(BudgetExhausted);
    await backendHasEnded();

    expect((await backend.check([], ample())).answer).toBe("unsat");
    await backend.close();
  });

  test("that starts slowly is started once", async () => {
    const backend = mockZ3("echo unsat", "sleep 0.6");
    await expect(backend.check([], Budget.of(50))).rejects.toThrow(BudgetExhausted);

    expect((await backend.check([], ample())).answer).toBe("unsat");
    expect(startedProcesses()).toHaveLength(1);
    await backend.close();
  });

  test("that hangs as it starts is replaced", async () => {
    const backend = mockZ3("echo unsat", "mkdir once 2>/dev/null && sleep 60");
    await expect(backend.check([], Budget.of(50))).rejects.toThrow(BudgetExhausted);

    expect((await backend.check([], Budget.of(15_000))).answer).toBe("unsat");
    await backend.close();
  });

  test("that garbles a value gives up the model", async () => {
    const backend = mockZ3("echo sat");
    const verdict = await backend.check([is(x, 1)], ample());
    await expect(verdict.model(ample())).rejects.toThrow(GiveUp);
    await backend.close();
  });

  test("that is closed during a check gives unknown", async () => {
    const backend = mockZ3("sleep 60");
    const verdict = backend.check([], Budget.unlimited());
    await checkHasBegun();

    await backend.close();
    expect((await verdict).answer).toBe("unknown");
  });
});

test("a missing program is an error that says how to get it, and auto does without", async () => {
  vi.stubEnv("PATH", folder);
  const missing = recordedBackend("cvc5").backend.check([], ample());
  await expect(missing).rejects.toMatchObject({
    code: "backend",
    message: expect.stringMatching(/apt install cvc5/),
  });

  const { backend } = recordedBackend("auto");
  expect((await backend.check([FALSE], ample())).answer).toBe("unsat");
  await backend.close();
});

test.each(availableBackends())("%s keeps to its cap on memory", async (choice) => {
  const { backend } = recordedBackend(choice, 60);
  const sort = bitVectorSort(2048);
  const [a, b, c] = ["a", "b", "c"].map((name) => newVariable(name, sort));
  const product = apply("bvmul", sort, a, b);
  const assertions = [
    equal(apply("bvudiv", sort, product, c), apply("bvxor", sort, a, c)),
    not(equal(a, c)),
  ];

  expect(await backend.check(assertions, ample())).toEqual({
    answer: "unknown",
    reason: { kind: "memout" },
  });
  expect((await backend.check([FALSE], ample())).answer).toBe("unsat");
  await backend.close();
});

describe.runIf(process.platform === "linux")("a parent process", () => {
  /** It makes one check and never closes its backend. */
  function startParent() {
    const contents = `
      import { createBackend } from "./src/backend/create-backend.js";
      import { Budget } from "./src/logic/budget.js";
      process.on("SIGINT", () => {});
      const backend = createBackend({ choice: "z3", megabytes: 100 });
      console.log((await backend.check([], Budget.unlimited())).answer);`;
    const outfile = join(folder, "parent.mjs");
    buildSync({
      stdin: { contents, resolveDir: resolve(".") },
      outfile,
      bundle: true,
      format: "esm",
      platform: "node",
    });

    const parent = spawn(process.execPath, [outfile], { detached: true, timeout: 50_000 });
    let output = "";
    for (const stream of [parent.stdout, parent.stderr])
      stream.on("data", (text) => (output += text));
    return { parent, ending: once(parent, "close").then(([code]) => ({ code, output })) };
  }

  test("ends though its backend is idle, and shows nothing of its noise", async () => {
    mockZ3("echo noise >&2; echo unsat");
    expect(await startParent().ending).toEqual({ code: 0, output: "unsat\n" });
    await backendHasEnded();
  });

  test("takes a busy backend with it when it is killed", async () => {
    mockZ3("exec sleep 60");
    const { parent } = startParent();
    await checkHasBegun();

    parent.kill("SIGKILL");
    await backendHasEnded();
  });

  test("does not pass Ctrl-C on to its backend", async () => {
    mockZ3("until [ -e interrupted ] || [ ! -e checked ]; do sleep 0.05; done; echo unsat");
    const { parent, ending } = startParent();
    await checkHasBegun();

    process.kill(-parent.pid, "SIGINT");
    writeFileSync(join(folder, "interrupted"), "");
    expect(await ending).toEqual({ code: 0, output: "unsat\n" });
  });
});
