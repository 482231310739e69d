// Sessions that mix relayed commands with heap queries: each answer is that of a fresh session.
import { describe, expect, test } from "vitest";
import { findOnPath } from "../../src/backend/programs.js";
import { slsmt } from "../support/program.js";
import { Random, seeds } from "../support/random.js";
import { answer } from "../support/scripts.js";

const PRELUDE = `(set-logic ALL) (declare-sort Loc 0) (declare-const x Loc) (declare-const y Loc)
  (declare-const z Loc) (declare-const p Bool) (declare-const q Bool)`;

/** Enough to make slsmt give the script to z3 as text. */
const LONG_PRELUDE = `(set-option :smt.mbqi false)
  ${Array.from({ length: 400 }, (_, index) => `(declare-const spare${index} Int)`).join("")}`;

const MODES = {
  "--as z3": { program: "z3", flags: ["--as", "z3", "-in"], start: "" },
  "--as cvc5": {
    program: "cvc5",
    flags: ["--as", "cvc5", "--incremental", "--lang=smt2"],
    start: "",
  },
  "with no flag": { program: "z3", flags: [], start: LONG_PRELUDE },
};

/** A step has its text for the session, and the same in plain words for the fresh one. */
function generate(random: Random, speaksZ3: boolean) {
  const levels = [[]];
  const inScope = () => levels.flat().join(" ");
  const [commands, problems] = [[], []];
  const add = (plain, text = plain) => (commands.push(text), levels.at(-1).push(plain));

  const location = () => random.pick(["x", "y", "z"]);
  const atom = () => random.pick(["p", "q", `(= ${location()} ${location()})`]);
  const literal = () => (random.chance(0.5) ? atom() : `(not ${atom()})`);
  const cell = () => `(pto ${location()} ${location()})`;

  function assertPure() {
    const formula = `(or ${literal()} ${literal()})`;
    const hidden = `(select (store ((as const (Set Int)) false) 0 ${formula}) 0)`;
    add(`(assert ${formula})`, `(assert ${speaksZ3 && random.chance(0.3) ? hidden : formula})`);
  }

  function assertHeap() {
    if (!inScope().includes("declare-heap")) add("(declare-heap (Loc Loc))");
    if (!inScope().includes("define-fun two"))
      add(`(define-fun two () Bool (sep ${cell()} ${cell()}))`);
    add(
      `(assert ${random.pick(["two", `(sep ${cell()} true)`, `(or ${literal()} (not ${cell()}))`])})`,
    );
  }

  function shadow() {
    if (inScope().includes("define-fun min")) add("(assert (min p q))");
    else add("(define-fun min ((in Bool) (max Bool)) Bool (distinct in max))");
  }

  function push() {
    const count = random.integer(1, 2);
    commands.push(`(push ${count})`);
    for (let level = 0; level < count; level++) levels.push([]);
  }

  function pop() {
    const count = random.integer(0, levels.length - 1);
    commands.push(`(pop ${count})`);
    levels.length -= count;
  }

  function check() {
    commands.push(speaksZ3 && random.chance(0.2) ? "(check-sat-using smt)" : "(check-sat)");
    problems.push(`${PRELUDE} ${inScope()}`);
  }

  for (let step = 0; step < 150; step++) {
    if (levels.length === 1) push();
    random.pick([
      assertPure,
      assertPure,
      assertPure,
      assertHeap,
      shadow,
      push,
      pop,
      check,
      check,
    ])();
  }
  return { script: commands.join("\n"), problems };
}

const installed = Object.entries(MODES).filter(([, { program }]) => findOnPath(program));

describe.each(installed)("%s", (mode, { flags, start }) => {
  test.each(seeds(1))("seed %i", async (seed) => {
    const { script, problems } = generate(new Random(seed), mode === "--as z3");
    const { stdout } = await slsmt(flags, { input: `${start} ${PRELUDE}\n${script}\n` });

    const expected = [];
    for (const problem of problems) expected.push(await answer(problem));
    expect(stdout.split("\n"), script).toEqual(expected);
  });
});
