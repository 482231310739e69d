import { expect, test } from "vitest";
import { slsmt } from "../support/program.js";

const APPEND = "examples/list-append.smt2";
const lastAnswer = ({ stdout }) => stdout.split("\n").at(-1);
const answering = ({ stderr }) =>
  [...stderr.matchAll(/^; (\S+): unsat/gm)].map((match) => match[1]);

test("--only and --without pick the procedure that answers", async () => {
  const run = (...flags) => slsmt(["--trace", "dispatch", ...flags, APPEND]);

  expect(answering(await run())).toEqual(["noll"]);
  expect(answering(await run("--only", "induction"))).toEqual(["induction"]);
  expect(answering(await run("--without", "noll,segments"))).toEqual(["induction"]);
  expect(lastAnswer(await run("--only", "boolean"))).toBe("unknown");
});

test("a trace shows goals and named steps, and only of its topic", async () => {
  const result = await slsmt(["--only", "induction", "--trace", "prover", APPEND]);

  expect(lastAnswer(result)).toBe("unsat");
  expect(result.stderr).toMatch(/^; goal .* \|= \(segment head nil\)$/m);
  expect(result.stderr).toMatch(/^; +unfold \(segment /m);
  expect(result.stderr).not.toMatch(/conjecture|induction:/);
});

test("a session can change them, and a wrong name is an error that changes nothing", async () => {
  const input = `(set-option :without "collections") (set-option :without nothing)
    (declare-const s (Set Int)) (assert (= (set.card s) 2)) (get-option :without)
    (set-option :without "") (check-sat)`;
  const { stdout } = await slsmt([], { input });

  expect(stdout.split("\n")).toEqual([expect.stringMatching(/^\(error/), '"collections"', "sat"]);
});
