import { expect, test } from "vitest";
import { DEFAULT_OPTIONS } from "../../src/session/options.js";
import { Session } from "../../src/session/session.js";
import { commandsIn } from "../../src/cli/input.js";
import { BudgetExhausted } from "../../src/logic/budget.js";

const CRASH = { kind: "backend-failure", explanation: "the backend ended unexpectedly" };

/** The product takes the side conditions beyond what is decided in process. */
const NONLINEAR = `(declare-heap (Int Int)) (declare-const x Int) (declare-const y Int)
  (assert (and (pto x y) (< 1 x y) (= (* x y) 35))) (assert (not (pto 5 7)))`;

/** The backend fails at its first check, and leaves the others to `later`. */
async function afterFailure(reason, later) {
  let checks = 0;
  const check = async () => (checks++ === 0 ? { answer: "unknown", reason } : later());
  const printed = [];
  const host = {
    backend: { check, reset() {} },
    open() {},
    write: (_, line) => printed.push(line),
  };

  const script = `${NONLINEAR} (check-sat) (get-info :reason-unknown) (get-info :explanation)`;
  await new Session({ ...DEFAULT_OPTIONS, timeout: 30_000 }, host).run(
    commandsIn([Buffer.from(script)]),
  );
  expect(checks).toBeGreaterThan(1);
  return printed;
}

const giveUp = () => ({
  answer: "unknown",
  reason: { kind: "incomplete", explanation: "no idea" },
});

test("a fruitless search does not hide that the backend failed", async () => {
  expect(await afterFailure(CRASH, giveUp)).toEqual([
    "unknown",
    "(:reason-unknown incomplete)",
    '(:explanation "The backend ended unexpectedly.")',
  ]);
});

test("nor that it ran out of memory", async () => {
  expect(await afterFailure({ kind: "memout" }, giveUp)).toContain("(:reason-unknown memout)");
});

test("a time-out keeps its reason, and names the failure", async () => {
  expect(await afterFailure(CRASH, () => Promise.reject(new BudgetExhausted()))).toEqual([
    "unknown",
    "(:reason-unknown timeout)",
    '(:explanation "The time limit was reached; before that, the backend ended unexpectedly.")',
  ]);
});
