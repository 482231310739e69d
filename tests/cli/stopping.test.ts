import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { converse } from "../support/conversation.js";
import { HARD_QUERIES, LISTS } from "../support/hard-queries.js";
import { folderOf, slsmt } from "../support/program.js";

/** Long enough for the signal's thread to start on a busy machine. */
const SETTLING_MILLISECONDS = 1500;

describe.each(Object.entries(HARD_QUERIES))("while %s is busy", (_, hard) => {
  test("Ctrl-C costs a conversation one answer, and nothing when it is idle", async () => {
    const { solver, ask } = converse();
    await ask(`${LISTS} (push 1) ${hard} (echo "ready")`);

    for (const wait of [SETTLING_MILLISECONDS, 300]) {
      const answer = ask("(check-sat)");
      await sleep(wait);
      solver.kill("SIGINT");
      expect(await answer).toBe("unknown");
    }
    expect(await ask("(get-info :reason-unknown)")).toBe("(:reason-unknown interrupted)");

    solver.kill("SIGINT");
    await sleep(300);
    expect(await ask("(pop 1) (check-sat) (exit)")).toBe("sat");
    expect(await solver).toMatchObject({ stderr: "", exitCode: 0 });
  });

  test("Ctrl-C costs a file one answer, and a second one soon after ends the run", async () => {
    const script = `${LISTS} ${hard} (echo "ready") (check-sat) (check-sat)`;
    const { solver, nextLine } = converse([`${folderOf({ "hard.smt2": script })}/hard.smt2`]);
    await nextLine();
    await sleep(SETTLING_MILLISECONDS);

    solver.kill("SIGINT");
    await sleep(400);
    solver.kill("SIGINT");
    expect(await solver).toMatchObject({ stdout: '"ready"\nunknown', signal: "SIGINT" });
  });

  test("-T limits the whole run", async () => {
    const input = `${LISTS} ${hard} (check-sat) (check-sat) (get-info :reason-unknown)`;
    const { stdout } = await slsmt(["-T:1"], { input });
    expect(stdout).toBe("unknown\nunknown\n(:reason-unknown timeout)");
  });
});

test("a search that outgrows --memory costs one answer", async () => {
  // The default value of T40 is small as a graph, but its text has 2^40 leaves.
  const records = Array.from({ length: 40 }, (_, level) => {
    return `(declare-datatypes ((T${level + 1} 0)) (((t${level} (p${level} T${level}) (q${level} T${level})))))`;
  });
  const input = `(declare-datatypes ((T0 0)) (((leaf)))) ${records.join("")}
    (declare-heap (Int T40)) (assert (not sep.emp)) (check-sat) (get-model) (reset)
    ${LISTS} (push 1) ${HARD_QUERIES["our own search"]}
    (set-option :memory 1) (check-sat) (get-info :reason-unknown)
    (set-option :memory 100) (pop 1) (assert (ls x y)) (check-sat)`;

  const { stdout } = await slsmt(["--memory", "100"], { input });
  expect(stdout.split("\n")).toEqual([
    "sat",
    expect.stringContaining("the memory limit was reached"),
    "unknown",
    "(:reason-unknown memout)",
    "sat",
  ]);
});
