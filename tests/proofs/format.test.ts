import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Definitions } from "../../src/heap/definitions.js";
import { findProof, readProof } from "../../src/evidence/proof/text/reader.js";
import { writeProof } from "../../src/evidence/proof/text/writer.js";
import { Budget } from "../../src/logic/budget.js";
import { layOut } from "../../src/logic/layout.js";
import { check } from "../../src/session/check.js";
import { DEFAULT_OPTIONS } from "../../src/session/options.js";
import { PLUGINS } from "../../src/session/plugins.js";
import { folderOf, slsmt } from "../support/program.js";
import { queryOf, responses, sharedBackend } from "../support/scripts.js";
import { checkerOf, FOLDER, SAVED, savedIn } from "./replay.js";

const PATHS = `(declare-sort L 0) (declare-heap (L L))
  (declare-const x L) (declare-const y L) (declare-const z L) (declare-const n Int)
  (define-fun-rec path ((a L) (b L)) Bool
    (or (and (= a b) emp) (exists ((u L)) (sep (pto a u) (path u b)))))`;
const JOIN = `${PATHS} (assert (sep (path x y) (path y z))) (assert (not (path x z)))`;
const [EXAMPLE, REFUTATION] = readFileSync("docs/proofs.md", "utf8").match(
  /^ {4}\(proof[^]*?\n\n/gm,
);

function rewritten(script, text) {
  const { assertions, layers } = queryOf(script);
  return layOut(writeProof(readProof(findProof(text), assertions, layers), assertions));
}

test.each(SAVED)("the version-1 proof $name is still accepted", async ({ problem, proof }) => {
  expect(await checkerOf(problem)(proof)).toBe("accepted");
});

test.each(savedIn("tests/proofs/version-2"))(
  "the version-2 proof $name is still accepted",
  async ({ problem, proof }) => {
    expect(proof).toMatch(/:version\s+2/);
    expect(await checkerOf(problem)(proof)).toBe("accepted");
  },
);

test.each(savedIn("tests/proofs/version-3"))(
  "the version-3 proof $name is still accepted",
  async ({ problem, proof }) => {
    expect(proof).toMatch(/:version\s+3/);
    expect(await checkerOf(problem)(proof)).toBe("accepted");
  },
);

test.each(savedIn("tests/proofs/version-3/automata"))(
  "the version-3 invariant $name is still accepted",
  async ({ name }) => {
    const stem = `tests/proofs/version-3/automata/${name}`;
    expect((await slsmt(["check", `${stem}.smt2`, `${stem}.proof`])).stdout).toBe("accepted");
  },
);

test.each([2, 3, 4])("version %i has the rules of version 1", async (version) => {
  const proof = EXAMPLE.replace(":version 1", `:version ${version}`);
  expect(await checkerOf(JOIN)(proof)).toBe("accepted");
});

// A decision procedure answers `frame` before the proof search sees it.
test.each(SAVED.filter(({ name }) => name !== "frame"))(
  "what is printed for $name today is accepted",
  async ({ problem }) => {
    const printed = await responses(problem);
    expect(await checkerOf(problem)(printed.join("\n"))).toBe("accepted");
  },
);

test("the examples in the manual are accepted", async () => {
  const absurd = `${PATHS} (assert (and (distinct x y) (sep (path x y) (pto x z))))`;
  expect(await checkerOf(JOIN)(EXAMPLE)).toBe("accepted");
  expect(await checkerOf(absurd)(REFUTATION)).toBe("accepted");
});

test("a term that doubles sixty times is written once, also under a quantifier", async () => {
  let sum = "t";
  for (let level = 0; level < 60; level++) sum = `(let ((t (ite (< t 0) n t))) ${sum})`;
  const condition = `(let ((t n)) (< 0 ${sum}))`;
  const steps = `(split (and ${condition} (exists ((n Int)) ${condition})) (then (absurd)) (else (absurd)))`;

  const script = `${JOIN} (assert (< 0 n))`;
  const once = rewritten(script, `(proof :version 1 (case ${steps}))`);
  expect(once.length).toBeLessThan(20_000);
  expect(rewritten(script, once).length).toBeLessThan(20_000);
});

test("a derivation that is thousands of steps deep is read and written", () => {
  const steps = `${"(unfold 0 (case ".repeat(20_000)}(absurd)${"))".repeat(20_000)}`;
  const text = rewritten(JOIN, `(proof :version 1 (case ${steps}))`);
  expect(text.match(/unfold/g)).toHaveLength(20_000);
});

test("a proof brings along the predicates that its problem lacks, and its choices", async () => {
  const proof = `(proof :version 1 (variables (v L) (end L))
    (predicate done ((a L)) (and (= a a) (= end end) emp))
    (case (choose (names v) (pure (= v y))) (fold (done v) 0) (unfold 0 (case (close 0)))))`;
  const script = `${PATHS} (assert (and (= y y) emp)) (assert (not emp))`;

  const text = rewritten(script, proof);
  expect(text).toMatch(/\(predicate done/);
  expect(await checkerOf(script)(text)).toBe("accepted");
});

test("a proof of what a plugin reduced the query to is not evidence", async () => {
  const { problem } = SAVED.find(({ name }) => name === "sorted");
  const reduced = queryOf(problem);
  const query = queryOf(`${PATHS} (assert (path x y))`);
  const environment = {
    backend: sharedBackend(),
    definitions: new Definitions(),
    settings: DEFAULT_OPTIONS,
    reportFault() {},
  };
  const solve = (given, context) => {
    if (given === query) return context.solve(reduced, context.budget);
    return { answer: "unknown", reason: { kind: "outside-fragment", explanation: "" } };
  };

  PLUGINS.unshift({ name: "reduction", needs: 0, refuses: 0, load: async () => ({ solve }) });
  try {
    const answers = [];
    for (const one of [reduced, query])
      answers.push(await check(one, environment, Budget.of(20_000)));
    expect(answers.map(({ evidence }) => evidence)).toEqual(["proof", "procedure"]);
    expect(answers[1].proof).toBeUndefined();
  } finally {
    PLUGINS.shift();
  }
});

test.each([
  ["unsat", /has no \(proof/],
  ["(proof :version 5 (anything))", /unknown proof version 5/],
  ["unsat (homomorphism :version 1)", /is a homomorphism/],
  ["(proof :version 1 (case", /do not match/],
  ["(proof :version 1 (case (absurd))) |", /do not match/],
  ["(proof (case (absurd)))", /:version must come first/],
  ["(proof :version 1 (case))", /derivation is missing/],
  ["(proof :version 1 (case (absurd) (absurd)))", /no step can follow/],
  ["(proof :version 1 (case (trust)))", /no derivation can end/],
  ["(proof :version 1 (case (close -1)))", /numeral is expected/],
  ["(proof :version 1 (case (absurd)) (lemma a))", /no such item/],
  ["(proof :version 1 (case (close 0 (terms w))))", /unknown name w/],
  ["(proof :version 1 (case (fold (path x 1) 0) (absurd)))", /has sort Int/],
  ["(proof :version 1 (variables (x L)))", /already declared/],
  ["(proof :version 1 (variables (s SetLoc)))", /2014 dialect/],
  ["(proof :version 1 (predicate liar () (not liar)))", /under a negation/],
  ["(proof :version 1 (lemma a (for 1) (by (absurd))))", /variable is expected/],
])("%s is refused", async (proof, reason) => {
  expect(await checkerOf(JOIN)(proof)).toMatch(reason);
});

test("slsmt check reads the solver's whole output from a pipe", async () => {
  const problem = `${FOLDER}/fused.smt2`;
  const input = (await slsmt([problem])).stdout;
  const result = await slsmt(["check", problem, "-"], { input });
  expect(result).toMatchObject({ exitCode: 0, stdout: "accepted", stderr: "" });
});

test.each([
  [
    `${PATHS} (check-sat) (push 1) ${JOIN.slice(PATHS.length)} (check-sat) (pop 1)`,
    0,
    /^accepted$/,
  ],
  [`${JOIN} (check-sat) (reset) ${PATHS} (check-sat)`, 1, /^refused: .*$/],
  [`${JOIN} (pop 1) (check-sat)`, 1, /^refused: the problem has an error.*$/],
  [JOIN, 1, /^refused: the problem has no check-sat$/],
])("slsmt check takes the last check-sat, case %#", async (problem, exitCode, line) => {
  const folder = folderOf({ problem, proof: EXAMPLE });
  const result = await slsmt(["check", `${folder}/problem`, `${folder}/proof`]);
  expect(result).toMatchObject({ exitCode, stdout: expect.stringMatching(line) });
});

test.each([[["-"]], [["-", "-"]], [["-", "missing.proof"]]])(
  "check %j is bad usage",
  async (files) => {
    const result = await slsmt(["check", ...files]);
    expect(result).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(/check --help/) });
  },
);
