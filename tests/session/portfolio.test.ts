// The main thread's dispatch table is made useless for heaps. Workers run the build, which is whole.
import { chmodSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { createBackend } from "../../src/backend/create-backend.js";
import { findOnPath } from "../../src/backend/programs.js";
import { Feature } from "../../src/logic/features.js";
import { incomplete } from "../../src/logic/verdict.js";
import { DEFAULT_OPTIONS } from "../../src/session/options.js";
import { PLUGINS } from "../../src/session/plugins.js";
import { Portfolio } from "../../src/session/portfolio/portfolio.js";
import { Transcript } from "../../src/session/portfolio/transcript.js";
import { Session } from "../../src/session/session.js";
import { Supervisor } from "../../src/session/supervisor.js";
import { CommandReader } from "../../src/syntax/command-reader.js";
import { folderOf, slsmt } from "../support/program.js";

const main = { givesUp: false };

beforeAll(() => {
  const solve = async (_, { budget }) => {
    do budget.check();
    while (!main.givesUp);
    return incomplete("the main thread gave up");
  };
  const stuck = {
    name: "stuck",
    needs: Feature.spatial,
    refuses: 0,
    load: async () => ({ solve }),
  };
  PLUGINS.splice(0, Infinity, stuck, ...PLUGINS.filter(({ needs }) => needs === 0));
});

beforeEach(() => void (main.givesUp = false));

async function responses(script: string, options = {}, isInterrupted = () => false) {
  const backend = createBackend({ choice: "auto", megabytes: 2000 });
  const supervisor = new Supervisor(backend, { isPending: isInterrupted });
  const portfolio = new Portfolio(supervisor, pathToFileURL("bin/portfolio-worker.js"), 0);
  const lines: string[] = [];
  const write = (_, line) => void lines.push(line);

  const host = { backend, supervisor, portfolio, open() {}, write };
  const session = new Session({ ...DEFAULT_OPTIONS, jobs: 3, timeout: 50_000, ...options }, host);
  await session.run(
    (async function* () {
      yield* new CommandReader().feed(script);
    })(),
  );
  await backend.close();
  return lines;
}

const LISTS = `(declare-sort Loc 0) (declare-heap (Loc Loc))
  (define-fun-rec ls ((a Loc) (b Loc)) Bool
    (or (and (= a b) (_ emp Loc Loc)) (exists ((c Loc)) (sep (pto a c) (ls c b)))))
  (declare-const x Loc) (declare-const y Loc) (declare-const z Loc)`;
const VALID = `(assert (! (sep (ls x y) (ls y z)) :named left)) (assert (! (not (ls x z)) :named right))`;
const INVALID = `(assert (ls x y)) (assert (not (= x y))) (assert (not (pto x y)))`;

describe("a check that only a worker can settle", { timeout: 100_000 }, () => {
  test("has a model", async () => {
    const asked = "(check-sat) (get-info :evidence) (get-value ((= x y))) (get-model)";
    expect(await responses(LISTS + INVALID + asked)).toEqual([
      "sat",
      "(:evidence model)",
      "(((= x y) false))",
      expect.stringContaining("(pto "),
    ]);
  });

  test("has a proof that replays, and a core, though the main thread gave up first", async () => {
    main.givesUp = true;
    const script = `${LISTS} ${VALID} (check-sat)`;
    const asked = "(get-info :evidence) (get-unsat-core) (get-proof)";
    const [answer, evidence, core, proof] = await responses(script + asked);
    expect([answer, evidence, core]).toEqual(["unsat", "(:evidence proof)", "(left right)"]);

    const folder = folderOf({ problem: script, proof });
    const replayed = await slsmt(["check", join(folder, "problem"), join(folder, "proof")]);
    expect(replayed.exitCode).toBe(0);
  });

  test("has a checked proof under --certify, though the worker's procedure has none", async () => {
    const script = `${LISTS} (assert (sep (pto x y) (pto y z))) (assert (= x y))
      (check-sat) (get-info :evidence)`;
    expect(await responses(script, { certify: true })).toEqual(["unsat", "(:evidence proof)"]);
  });

  test("sees what is in scope, global names and assumptions", async () => {
    const script = `(set-option :global-declarations true) ${LISTS}
      (push 2) (declare-const w Loc) (assert (! (= x y) :named same)) (pop 1)
      ${INVALID} (check-sat-assuming ((= w x) (not same))) (pop 1)
      (assert (sep (ls x y) (ls y z))) (check-sat-assuming ((not (ls x z))))`;
    expect(await responses(script)).toEqual(["sat", "unsat"]);
  });

  test("is not given a global definition without the names that it rests on", async () => {
    main.givesUp = true;
    const script = `${LISTS} (push 1) (define-fun abs ((n Int)) Int 7)
      (set-option :global-declarations true) (define-fun k () Int (abs 1)) (pop 1)
      (assert (ls x y)) (assert (= k 1)) (check-sat)`;
    expect(await responses(script)).toEqual(["unknown"]);
  });

  test.each([false, true])("has no name from a failed command (global: %s)", async (isGlobal) => {
    const script = `(set-option :global-declarations ${isGlobal}) ${LISTS}
      (get-value ((! true :named p))) (define-fun p () Bool false)
      (assert (ls x y)) (assert (not p)) (check-sat)`;
    expect(await responses(script)).toEqual([expect.stringContaining("no check-sat"), "sat"]);
  });

  test("is the last check under --sl-comp, whatever follows it", async () => {
    const script = `${LISTS} ${INVALID} (check-sat) ${VALID}`;
    expect(await responses(script, { slComp: true })).toEqual(["sat"]);
  });

  test("stays open if no worker has the search for it", async () => {
    const script = `${LISTS} ${VALID} (check-sat) (get-info :reason-unknown)`;
    expect(await responses(script, { jobs: 2, timeout: 500 })).toEqual([
      "unknown",
      "(:reason-unknown timeout)",
    ]);
  });

  test("can be interrupted while the main thread waits", async () => {
    main.givesUp = true;
    const from = performance.now() + 300;
    const script = `${LISTS} ${VALID} (check-sat) (get-info :reason-unknown)`;
    const lines = await responses(script, { jobs: 2 }, () => performance.now() > from);
    expect(lines).toEqual(["unknown", "(:reason-unknown interrupted)"]);
  });
});

test.skipIf(!findOnPath("cvc5"))(
  "the other backend answers, with values, while the first one hangs",
  { timeout: 100_000 },
  async () => {
    const folder = folderOf({ z3: "#!/bin/sh\nexec sleep 100\n" });
    chmodSync(join(folder, "z3"), 0o755);

    const { stdout } = await slsmt(["--jobs", "2", "--timeout", "50"], {
      input: "(declare-const n Int) (assert (= (* 2 n) 6)) (check-sat) (get-value (n))",
      env: { PATH: `${folder}${delimiter}${process.env.PATH}` },
    });
    expect(stdout).toBe("sat\n((n 3))");
  },
);

test("a transcript forgets what is popped", () => {
  const transcript = new Transcript();
  const note = (kind, text: string, depth: number) =>
    transcript.note({ kind }, { text, start: { line: 1, column: 1 } }, depth, false);
  const texts = () =>
    transcript
      .snapshot()()
      .map(({ source }) => source.text);

  note("declaration", "(set-logic ALL)", 0);
  note("declaration", "(declare-const p Bool)", 0);
  note("assert", "(assert p)", 1);
  note("pop", "(pop 1)", 0);
  expect(texts()).toEqual(["(set-logic ALL)", "(declare-const p Bool)"]);

  note("reset-assertions", "(reset-assertions)", 0);
  expect(texts()).toEqual(["(set-logic ALL)"]);
});
