// Dispatch, with plugins that misbehave.
import { beforeEach, expect, test } from "vitest";
import { Definitions } from "../../src/heap/definitions.js";
import { Budget } from "../../src/logic/budget.js";
import { EMPTY_MODEL } from "../../src/logic/model.js";
import { REFUTED, satisfiable, startSearch } from "../../src/logic/verdict.js";
import { check } from "../../src/session/check.js";
import { DEFAULT_OPTIONS } from "../../src/session/options.js";
import { PLUGINS } from "../../src/session/plugins.js";
import { queryOf, sharedBackend } from "../support/scripts.js";

const CELL = queryOf("(declare-heap (Int Int)) (assert (pto 1 2))");
let faults;

beforeEach(() => {
  faults = [];
});

function checkWith(solvers, budget = Budget.unlimited()) {
  const rows = solvers.map((solve) => ({
    name: "mock",
    needs: 0,
    refuses: 0,
    load: async () => ({ solve }),
  }));
  PLUGINS.splice(0, Infinity, ...rows);

  const reportFault = (fault) => faults.push(fault);
  return check(
    CELL,
    {
      backend: sharedBackend(),
      definitions: new Definitions(),
      settings: DEFAULT_OPTIONS,
      reportFault,
    },
    budget,
  );
}

test.each(["candidate", "procedure", "backend"])(
  "a bad model from a %s is unknown",
  async (basis) => {
    const verdict = await checkWith([async () => satisfiable(EMPTY_MODEL, basis)]);

    expect(verdict).toMatchObject({ answer: "unknown", reason: { kind: "internal-fault" } });
    expect(faults).toEqual([expect.stringContaining("a model failed its check")]);
  },
);

test("after a plugin crashes, the next gets the query", async () => {
  const crash = () => Promise.reject(new TypeError("broken"));

  expect(await checkWith([crash, async () => REFUTED])).toMatchObject({ evidence: "procedure" });
  expect(faults).toEqual(["the mock plugin failed: broken"]);
});

test("a search that never ends is stopped by its budget", async () => {
  const search = async (_, { budget }) => {
    for (;;) budget.tick();
  };
  expect(await checkWith([search], Budget.of(20))).toMatchObject({ reason: { kind: "timeout" } });
});

test("a search that never ends does not starve another", async () => {
  const endless = async (budget) => {
    for (;;) budget.tick();
  };
  let turns = 0;
  const slow = async (budget) => (++turns < 3 ? endless(budget) : REFUTED);

  const plugins = [endless, slow].map(
    (search) =>
      (_, { budget }) =>
        startSearch(search, 1, budget),
  );
  expect(await checkWith(plugins)).toMatchObject({ answer: "unsat" });
});
