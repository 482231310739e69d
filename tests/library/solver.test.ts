import { setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";
import { printTerm, Solver, SolverError } from "slsmt";
import { describe, expect, onTestFinished, test } from "vitest";
import { HARD_QUERIES, LISTS } from "../support/hard-queries.js";

function newSolver(options = {}) {
  const solver = new Solver({ timeout: 60_000, ...options });
  onTestFinished(() => solver.close());
  return solver;
}

test("a verdict has its evidence, and a model its constants and cells", async () => {
  const solver = newSolver();
  await solver.run(`${LISTS} (assert (sep (pto x (node y)) (pto y (node (as nil Loc)))))`);

  expect(await solver.check()).toEqual({
    kind: "verdict",
    text: "sat",
    answer: "sat",
    evidence: "model",
    explanation: expect.stringMatching(/^[A-Z].*\.$/),
  });

  const { constants, heap, nil } = await solver.model();
  const { x, y } = constants;
  expect(heap).toHaveLength(2);
  expect(heap).toContainEqual({ location: x, content: `(node ${y})`, fields: { next: y } });
  expect(heap.find(({ location }) => location === y).fields.next).toBe(nil.Loc);
  expect(await solver.values(["y", "(= x y)"])).toEqual([y, "false"]);
});

test("a cell of a model has a share unless it is whole", async () => {
  const solver = newSolver();
  await solver.run(`(set-option :heap-shares true) (declare-heap (Int Int))
    (assert (sep (share 0.25 (pto 1 7)) (pto 2 8) (share 0.5 (blk 10 100000))))`);
  expect((await solver.check()).answer).toBe("sat");

  const { heap, runs, terms } = await solver.model();
  const at = (address) => heap.findIndex(({ location }) => location === address);
  expect(heap[at("1")]).toMatchObject({ content: "7", share: "(/ 1.0 4.0)" });
  expect(heap[at("2")]).not.toHaveProperty("share");
  expect(printTerm(terms.heap[at("1")].share)).toBe("(/ 1.0 4.0)");
  expect(runs).toMatchObject([{ start: "10", end: "100000", share: "(/ 1.0 2.0)" }]);
});

test("a script gives the responses of the commands that have one", async () => {
  const solver = newSolver();
  const responses = await solver.run(`
    (set-option :print-success true)
    (declare-fun f (Int) Int) (declare-const |a b| Int) (declare-const __proto__ Int)
    (assert (and (= |a b| (- 3)) (= __proto__ 1) (= (f 1) 2)))
    (check-sat) (get-value (|a b|)) ( ; a comment
    get-model) (echo "sat") (exit) (assert false)`);

  expect(responses.map(({ kind }) => kind)).toEqual(["verdict", "values", "model", "text"]);
  expect(responses[1].values).toEqual([{ term: "|a b|", value: "(- 3)" }]);
  expect(Object.entries(responses[2].constants)).toEqual([
    ["a b", "(- 3)"],
    ["__proto__", "1"],
  ]);
  expect(responses[2].functions).toMatchObject([
    { name: "f", parameters: [{ sort: "Int" }], sort: "Int" },
  ]);
  expect((await solver.check()).answer).toBe("sat");
});

test("the commands for verifiers give verdicts and definitions", async () => {
  const solver = newSolver();
  await solver.run(LISTS);

  const invalid = await solver.check("(check-entail (ls x y) (pto x (node y)))");
  expect(invalid).toMatchObject({ answer: "invalid", evidence: "model" });
  expect(Object.keys((await solver.model()).constants)).toEqual(["x", "y", "z"]);

  const [frame] = await solver.infer(
    "(get-frame |the rest| (sep (pto x (node y)) (ls y z)) (exists ((u Loc)) (pto x (node u))))",
  );
  expect(frame).toMatchObject({ name: "the rest", parameters: [{ name: "u", sort: "Loc" }] });
  expect(frame.text).toContain(frame.body);
  const valid = await solver.check(`${frame.text} (check-entail (|the rest| y) (ls y z))`);
  expect(valid.answer).toBe("valid");

  const both = await solver.infer("(get-biabduct M F (pto x (node y)) (pto z (node y)))");
  expect(both.map(({ name }) => name)).toEqual(["M", "F"]);
  expect(await solver.infer("(get-frame G sep.emp (pto x (node y)))")).toBeUndefined();
});

test("frames, models and values come as trees too, which print as their text", async () => {
  const solver = newSolver();
  await solver.run(LISTS);
  const name = (text) => ({ kind: "application", name: text, operands: [] });

  const [frame] = await solver.infer(`(get-frame F
    (exists ((|a b| Loc)) (sep (pto x (node y)) (ls y |a b|) (ls |a b| nil))) (pto x (node y)))`);
  expect(frame.term).toMatchObject({ kind: "exists", variables: [{ name: "a b", sort: "Loc" }] });
  expect(frame.term.body.operands[0].operands).toEqual([name("y"), name("a b")]);
  expect(printTerm(frame.term)).toBe(frame.body);

  expect(await solver.infer("(get-frame F (pto x (node y)) (pto y (node x)))")).toBeUndefined();
  expect(await solver.reason()).toEqual({
    reason: "invalid",
    explanation: expect.stringContaining("(pto y (node x)) has no match"),
  });

  const { terms, heap } = await solver.model();
  expect(terms.heap[0].location).toEqual(terms.constants.x);
  expect(terms.heap[0].fields.next).toMatchObject({ sort: "Loc", operands: [] });
  expect(printTerm(terms.heap[0].content)).toBe(heap[0].content);

  const [values] = await solver.run("(get-value ((- 1 3)))");
  expect(values.terms).toEqual([{ ...name("-"), operands: [{ kind: "literal", text: "2" }] }]);
});

test("an error has its position, and the other commands take effect", async () => {
  const solver = newSolver();
  const script = "(declare-const p Bool)\n(assert q)\n(assert (not p))\n(assert";
  const error = await solver.run(script).catch((error) => error);

  expect(error).toBeInstanceOf(SolverError);
  expect(error).toMatchObject({ line: 2, column: 9 });
  expect(error.responses.map(({ kind, line }) => [kind, line])).toEqual([
    ["error", 2],
    ["error", 4],
  ]);
  expect((await solver.check("(check-sat-assuming (p))")).answer).toBe("unsat");
  await expect(solver.model()).rejects.toThrow("there is no model");
  await expect(solver.check("(push 1)")).rejects.toThrow(TypeError);
});

test("bad options are refused at once", () => {
  for (const options of [{ timeout: -1 }, { memory: 0 }, { backend: "yices" }]) {
    expect(() => new Solver(options)).toThrow(RangeError);
  }
});

describe.each(Object.entries(HARD_QUERIES))("while %s is busy", (_, hard) => {
  test("a signal stops the check, and the session and other solvers go on", async () => {
    const [busy, other] = [newSolver(), newSolver()];
    const controller = new AbortController();
    await busy.run(LISTS);

    const stopped = busy.check(`(push 1) ${hard} (check-sat) (pop 1)`, controller);
    const queued = busy.check("(assert (pto x (node y))) (check-sat)");
    expect((await other.check(`${LISTS} (check-sat)`)).answer).toBe("sat");
    await sleep(300);
    controller.abort();

    expect(await stopped).toMatchObject({ answer: "unknown", reason: "interrupted" });
    expect((await queued).answer).toBe("sat");
    expect((await busy.check("(reset-assertions) (check-sat)")).answer).toBe("sat");
  });

  test("close rejects the unfinished calls and the later ones", async () => {
    const solver = newSolver();
    const outcomes = Promise.allSettled([
      solver.check(`${LISTS} ${hard} (check-sat)`),
      solver.check(),
    ]);
    await sleep(500);
    await solver.close();

    expect((await outcomes).map(({ reason }) => reason.message)).toEqual(
      Array(2).fill("the solver is closed"),
    );
    await expect(solver.check()).rejects.toThrow("closed");
  });
});

test("a signal that is already aborted stops only its own call", async () => {
  const solver = newSolver();
  const script = `${LISTS} (push 1) ${HARD_QUERIES["the backend"]} (check-sat) (pop 1)`;

  expect((await solver.check(script, { signal: AbortSignal.abort() })).reason).toBe("interrupted");
  expect((await solver.check()).answer).toBe("sat");
});

test("diagnostics go to their handler", async () => {
  const lines = [];
  const solver = newSolver({ onDiagnostic: (line) => lines.push(line) });
  await solver.check("(set-option :verbosity 1) (check-sat)");
  expect(lines.join()).toMatch(/sat in \d+ ms/);
});

test("an idle solver does not keep the process alive", async () => {
  const program = `
    import { Solver } from "slsmt";
    new Solver();
    console.log((await new Solver().check("(declare-const a Int) (assert (> a 0)) (check-sat)")).answer);`;
  const flags = ["--input-type=module", "-e", program];
  expect((await execa(process.execPath, flags, { timeout: 60_000 })).stdout).toBe("sat");
});

test("a response is not taken for another that it looks like", async () => {
  const responses = await newSolver().run(`(declare-const p Bool)
    (assert (! p :named define-fun)) (assert (! (not p) :named other)) (check-sat) (get-unsat-core)
    (set-option :smt.phase sat) (get-option :smt.phase)
    (set-option :smt.phase fail) (get-option :smt.phase)`);

  expect(responses.slice(1)).toEqual([
    { kind: "text", text: "(define-fun other)" },
    { kind: "text", text: "sat" },
    { kind: "text", text: "fail" },
  ]);
});

test("interpolants come as text and as trees", async () => {
  const solver = newSolver();
  await solver.run(`(declare-const x Int)
    (assert (! (<= 5 x) :named low)) (assert (! (< x 0) :named high))`);

  expect(await solver.interpolants(["low", "high"])).toMatchObject({
    kind: "interpolants",
    formulas: ["(<= 5 x)"],
    terms: [{ kind: "application", name: "<=" }],
  });
  await solver.run("(reset) (declare-const x Int) (assert (! (<= 5 x) :named low))");
  expect(await solver.interpolants(["low", "(< 0 x)"])).toBeUndefined();
  expect(await solver.infer("(get-interpolant I (< 0 x))")).toMatchObject([{ body: "(<= 5 x)" }]);
});
