import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { responses } from "../support/scripts.js";
import { DEFINITIONS, printEntailment } from "./overlaid-syntax.js";
import { solveInProcess } from "./solve.js";

const scriptOf = (left, right, pure = []) =>
  printEntailment({
    definitions: DEFINITIONS,
    left: { pure, heap: left },
    right: { pure: [], heap: right },
  });

/** For each case, the right atoms with the left ones that make them up. */
async function matchesOf(script) {
  const [head, keyword, version, ...cases] = (await solveInProcess(script)).proof();
  expect([head, keyword, version]).toEqual(["homomorphism", ":version", "1"]);

  const matches = cases.map((parts) =>
    parts.filter((part) => part[0] === "match").map((part) => part.slice(1, 3)),
  );
  return JSON.parse(JSON.stringify(matches).replaceAll("(as nil Loc)", "nil"));
}

test("get-proof prints the homomorphism of plain lists", async () => {
  const script = scriptOf(["sep", ["lf", "a", "b"], ["lf", "b", "nil"]], ["lf", "a", "nil"]);
  const [, proof] = await responses(
    `(set-option :produce-proofs true) ${script} (check-sat) (get-proof)`,
  );

  const atoms = "((lf a b) (lf b (as nil Loc)))";
  expect(proof).toBe(
    `(homomorphism :version 1 (case :left ${atoms} (match (lf a (as nil Loc)) ${atoms} :when true)))`,
  );
});

test("a nested segment is made up of its spine and its inner lists", async () => {
  const left = [
    "sep",
    ["lf", "c", "nil"],
    ["pto", "b", ["two", "nil", "c"]],
    ["nll", "a", "b", "nil"],
  ];
  expect(await matchesOf(scriptOf(left, ["nll", "a", "nil", "nil"]))).toEqual([
    [["(nll a nil nil)", ["(nll a b nil)", "(pto b (two nil c))", "(lf c nil)"]]],
  ]);
});

test("a segment that sharing cuts is shown in its pieces", async () => {
  const right = ["sep", ["lf", "a", "b"], ["lf", "b", "nil"]];
  const script = scriptOf(["index", "A", ["lf", "a", "nil"]], right, [["set.member", "b", "A"]]);
  expect(await matchesOf(script)).toContainEqual([
    ["(lf a b)", ["(lf a b)"]],
    ["(lf b nil)", ["(pto b (f u!1))", "(lf u!1 nil)"]],
  ]);
});

test("a left side with no model needs no case", async () => {
  const cell = ["pto", "a", ["f", "b"]];
  expect(await matchesOf(scriptOf(["wsep", cell, cell], "sep.emp"))).toEqual([]);
});

test.each([
  [
    ["dll", "a", "b", "c", "d"],
    ["loose", "a", "c"],
    "nothing on the left is sure to make up (loose a c)",
  ],
  [
    ["wsep", ["lf", "a", "b"], ["lg", "c", "d"]],
    ["lf", "a", "b"],
    "the right side does not cover (lg c d)",
  ],
  [
    ["wsep", ["lf", "a", "b"], ["lg", "c", "d"]],
    ["sep", ["lf", "a", "b"], ["lg", "c", "d"]],
    "parts that the right side joins by sep may share a location",
  ],
])("%j does not entail %j, since %s", async (left, right, explanation) => {
  expect((await solveInProcess(scriptOf(left, right))).explanation).toBe(explanation);
});

test.each(readdirSync("examples/noll"))(
  "%s is valid, and its left side has a model",
  async (name) => {
    const script = readFileSync(`examples/noll/${name}`, "utf8");
    expect((await solveInProcess(script)).answer).toBe("unsat");
    expect((await solveInProcess(script.slice(0, script.indexOf("(assert (not")))).answer).toBe(
      "sat",
    );
  },
);
