import { expect, onTestFinished, test, vi } from "vitest";
import { commandsIn } from "../../src/cli/input.js";
import { superviseBudgets } from "../../src/logic/budget.js";
import { DEFAULT_OPTIONS } from "../../src/session/options.js";
import { Session } from "../../src/session/session.js";
import { Random, seeds } from "../support/random.js";
import { responses, sharedBackend } from "../support/scripts.js";

vi.setConfig({ testTimeout: 60_000 });

const PREAMBLE = `
  (declare-sort L 0) (declare-datatype N ((node (key Int) (next L)))) (declare-heap (L N))
  (declare-const x L) (declare-const y L) (declare-const z L) (declare-const n Int)
  (define-fun-rec ls ((a L) (b L)) Bool
    (or (and (= a b) sep.emp)
        (exists ((k Int) (u L)) (and (distinct a b) (sep (pto a (node k u)) (ls u b))))))`;
const WHY = "(get-info :reason-unknown) (get-info :explanation)";
const CELL = "(pto x (node 1 y))";

const ask = (commands, options = {}) => responses(`${PREAMBLE} ${commands}`, options);

test.each([
  ["(> n 0)", "(and (>= n 0) (distinct n 1))", "(distinct n 1) is false"],
  [CELL, `(and (= x y) ${CELL})`, "(= x y) is false"],
  [CELL, "(pto x (node 2 y))", "(pto x (node 2 y)) has no match, as x points to (node 1 "],
  [CELL, `(sep ${CELL} ${CELL})`, "has no match together with the atoms before it"],
  [CELL, "(exists ((k Int)) (and (< k 0) (pto x (node k y))))", "(< k 0) is false for every match"],
  [`(sep ${CELL} (pto z (node 0 y)))`, CELL, "the cell at z leaks"],
  [CELL, "(or sep.emp (pto x (node 2 y)))", "in one, the cell at x leaks; in another, (pto x"],
])("%s does not entail %s: %s", async (left, right, clause) => {
  const [answer, explanation] = await ask(
    `(check-entail ${left} ${right}) (get-info :explanation)`,
  );
  expect(answer).toBe("invalid");
  expect(explanation).toContain(clause);
});

test.each(seeds(8))("the one atom that was spoilt or dropped is named, seed %i", async (seed) => {
  const random = new Random(seed);
  const names = random.several(2, 12, (index) => `p${index}`);
  const cell = (name, key = 0) => `(pto ${name} (node ${key} x))`;
  const victim = random.pick(names);

  const spoilt = random.shuffled(names).map((name) => cell(name, name === victim ? 1 : 0));
  const dropped = names.filter((name) => name !== victim).map((name) => cell(name));
  const check = (atoms) =>
    `(push) (assert (not (sep ${atoms.join(" ")}))) (check-sat) (get-info :explanation) (pop)`;

  const [, first, , second] = await ask(`
    ${names.map((name) => `(declare-const ${name} L)`).join(" ")}
    (assert (distinct x ${names.join(" ")})) (assert (sep ${names.map((name) => cell(name)).join(" ")}))
    ${check(spoilt)} ${check(dropped)}`);
  expect(first).toContain(`${cell(victim, 1)} has no match`);
  expect(second).toContain(`the cell at ${victim} leaks`);
});

test("a term that is huge as a tree is quoted in short", async () => {
  const levels = Array.from({ length: 60 }, (_, at) => `(let ((t (ite (< t ${at}) t n))) `);
  const right = `(let ((t n)) ${levels.join("")} (< t n) ${")".repeat(61)}`;
  const [, explanation] = await ask(`(check-entail true ${right}) (get-info :explanation)`);
  expect(explanation).toMatch(/\.\.\. is false/);
  expect(explanation.length).toBeLessThan(250);
});

test("where there is no frame, the model is a heap of A that lacks B", async () => {
  const wanted = "(exists ((k Int) (u L)) (pto x (node k u)))";
  const printed = await ask(`
    (get-frame F (ls x y) ${wanted}) (get-value ((ls x y) (= x y))) ${WHY} (push) ${WHY} (get-model)`);

  expect(printed.slice(0, 3)).toEqual([
    "fail",
    "(((ls x y) true) ((= x y) true))",
    "(:reason-unknown invalid)",
  ]);
  expect(printed[3]).toMatch(/There is no frame: .*\(pto x \(node k u\)\) has no match/);
  expect(printed.slice(4, 6)).toEqual(printed.slice(2, 4));
  expect(printed[6]).toContain("there has been no check-sat");
});

test("a frame that is only not found is not called invalid", async () => {
  const printed = await ask(`(get-frame F (sep ${CELL} true) ${CELL}) ${WHY}
    (get-frame F ${CELL} ${CELL}) (get-frame-next) ${WHY} (check-sat) (get-info :reason-unknown)`);

  expect(printed.slice(0, 2)).toEqual(["fail", "(:reason-unknown incomplete)"]);
  expect(printed.slice(4, 6)).toEqual(["fail", "(:reason-unknown incomplete)"]);
  expect(printed[6]).toContain("No further frame was found");
  expect(printed[8]).toContain("the last answer was sat");
});

test("an abduction is invalid if no heap contains both sides", async () => {
  const printed = await ask(`(get-biabduct M F ${CELL} (pto x (node 2 y))) ${WHY}`);
  expect(printed.slice(0, 2)).toEqual(["fail", "(:reason-unknown invalid)"]);
  expect(printed[2]).toContain("(pto x (node 2 y)) has no match");
});

test("after unknown, the explanation has the goal at which the proof stuck", async () => {
  const script = `${PREAMBLE}
    (define-fun-rec far ((k Int)) Bool (or (and (= k 100000) sep.emp) (far (+ k 1))))
    (check-entail (and (<= n 0) (ls x y)) (sep (far n) (ls x y))) ${WHY}`;

  // The time is up as soon as the prover has a goal.
  const printed = [];
  const write = (channel, line) => {
    if (channel === "stdout") printed.push(line);
    else if (line.startsWith("; goal")) superviseBudgets(() => "timeout");
  };
  onTestFinished(() => superviseBudgets(() => undefined));

  const options = { ...DEFAULT_OPTIONS, trace: ["prover"] };
  const session = new Session(options, { backend: sharedBackend(), open() {}, write });
  await session.run(commandsIn([Buffer.from(script)]));

  expect(printed.slice(0, 2)).toEqual(["unknown", "(:reason-unknown timeout)"]);
  expect(printed[2]).toMatch(/the proof stuck at .* \|= .*\(far n\)/);
});

const warnings = async (commands) => {
  const printed = await ask(`(set-option :diagnostic-output-channel "stdout") ${commands}`);
  return printed.filter((line) => line.includes("warning"));
};

test("a pure operand of sep is warned of once", async () => {
  const lines = await warnings(`(assert (sep ${CELL} (> n 0))) (assert (wsep (= x y) ${CELL}))`);
  expect(lines).toEqual([expect.stringContaining("operand 2 of a sep in the command at line 6")]);
});

test("true, an exact fact and a macro's parameter get no warning", async () => {
  const commands = `(define-fun star ((p Bool) (q Bool)) Bool (sep p q))
    (assert (sep ${CELL} true (and (> n 0) sep.emp) (star (ls y z) (ls z y))))`;
  expect(await warnings(commands)).toEqual([]);
});
