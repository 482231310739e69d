// Random problems seldom put the location before a doubly-linked list on its spine.
import { expect, test } from "vitest";
import { hasCounterModel } from "./overlaid-oracle.js";
import { DEFINITIONS, printEntailment, VARIABLES } from "./overlaid-syntax.js";
import { solveInProcess } from "./solve.js";

const cell = (at, next, previous) => ["pto", at, ["two", next, previous]];
const dll = (...operands) => ["dll", ...operands];

/** Two sides for a list from a whose predecessor is p. */
const FAMILIES = {
  "two cells": (p) => [["sep", cell("a", "b", p), cell("b", "nil", "a")], dll("a", "nil", p, "b")],
  "two segments": (p) => [
    ["sep", dll("a", "b", p, "c"), dll("b", "nil", "c", "d")],
    dll("a", "nil", p, "d"),
  ],
  "no guard on the left": (p) => [["ring", "a", "nil", p, "b"], dll("a", "nil", p, "b")],
  "a cut before the last cell": (p) => [
    dll("a", "nil", p, "b"),
    ["sep", dll("a", "b", p, "e"), cell("b", "nil", "e")],
  ],
};

test.each(Object.keys(FAMILIES))(
  "%s, with any predecessor, agree with brute force",
  async (name) => {
    const answers = new Set();

    for (const predecessor of ["nil", ...VARIABLES.slice(0, -1)]) {
      const [left, right] = FAMILIES[name](predecessor);
      const problem = {
        definitions: DEFINITIONS,
        left: { pure: [["distinct", "a", "nil"]], heap: left },
        right: {
          pure: [],
          heap: right,
          existentials: ["e"].filter((e) => right.flat(2).includes(e)),
        },
      };

      const { answer } = await solveInProcess(printEntailment(problem));
      expect(answer, predecessor).toBe(hasCounterModel(problem) ? "sat" : "unsat");
      answers.add(answer);
    }
    expect(answers.size).toBe(2);
  },
);
