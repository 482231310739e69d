import { expect, test, vi } from "vitest";
import { printSExpression, readSExpressions } from "../../src/logic/s-expression.js";
import { TextCommand } from "../../src/relay/command.js";
import { Journal } from "../../src/relay/journal.js";
import { availableBackends } from "../support/backends.js";
import { Random, seeds } from "../support/random.js";
import { queryOf, responses } from "../support/scripts.js";

vi.setConfig({ testTimeout: 120_000 });

const integers = (names: string[]) => names.map((name) => `(declare-const ${name} Int)`).join("");
const SYMBOLS = `${integers(["x", "y", "z", "k"])} (declare-fun f (Int) Int)
  (declare-const a (Array Int Int)) (declare-const b (Array Int Int))
  (declare-datatype Stack ((bottom) (on (top Int) (below Stack))))
  (declare-const s Stack) (declare-const t Stack)\n`;

const ask = (commands: string, options = {}) => responses(SYMBOLS + commands, options);
const defined = (body: string) => `(define-fun I () Bool ${body})`;

test.each([
  ["a sum of bounds", "(< x y z)", "(=> (< z k) (< x k))", "(<= (+ x 2) z)"],
  ["a difference", "(= x y 1)", "(=> (= x 7) (= y 7))", "(= x y)"],
  ["a ratio", "(and (= x 1) (= y 2))", "(=> (= x 7) (= y 14))", "(= (* 2 x) y)"],
  ["a congruence for a value", "(= x 4)", "(= (mod x 2) 0)", "(= (mod x 2) 0)"],
  ["a divisor", "(= x (* 2 y))", "(distinct x (+ 1 (* 2 z)))", "(= (mod x 2) 0)"],
  ["a read", "(= b (store a x 3))", "(< 0 (select b x))", "(<= 3 (select b x))"],
  ["a tester", "(= s (on k t))", "(distinct s bottom)", "((_ is on) s)"],
  ["an instance", "(forall ((i Int)) (< 0 (f i)))", "(< 0 (f 3))", "(< 0 (f 3))"],
  ["a contradiction", "(< x y x)", "(< z 0)", "false"],
  ["a tautology", "(< x y)", "(<= z z)", "true"],
])("the interpolant is %s", async (_, left, goal, body) => {
  expect(await ask(`(assert ${left}) (get-interpolant I ${goal})`)).toEqual([defined(body)]);
});

test.each(availableBackends())("functions and arithmetic combine on %s", async (backend) => {
  const left = "(and (<= x y z) (= (f y) 0))";
  const goal = "(=> (= z (+ x 1)) (or (= (f x) 0) (= (f z) 0)))";
  const [printed] = await ask(`(assert ${left}) (get-interpolant I ${goal})`, { backend });

  expect(printed).not.toMatch(/exists|forall|\by\b/);
  const checks = `${printed} (check-entail ${left} I) (check-entail I ${goal})`;
  expect(await ask(checks)).toEqual(["valid", "valid"]);
});

test("a goal that does not follow has a counter-model", async () => {
  const commands = "(assert (<= 0 x)) (get-interpolant I (< 0 x)) (get-info :reason-unknown)";
  expect(await ask(`${commands} (get-value (x))`)).toEqual([
    "fail",
    "(:reason-unknown invalid)",
    "((x 0))",
  ]);
});

test("further interpolants differ, and end with their level", async () => {
  const printed = await ask(`(push) (assert (= x 5)) (get-interpolant I (< 0 x))
    (get-interpolant-next) (get-interpolant-next) (pop) (get-interpolant-next)`);

  expect(printed.slice(0, 3)).toEqual(["(<= 5 x)", "(< 0 x)", "(= x 5)"].map(defined));
  expect(printed[3]).toMatch(/^\(error .*no get-interpolant to go on from/);
});

test("an assertion that a sequence leaves out joins its first part", async () => {
  const printed = await ask(`(assert (! (< 0 x) :named p)) (assert (< x y))
    (assert (! (< y z) :named q)) (assert (! (< z 0) :named r))
    (get-interpolants p q r) (get-interpolants (and p q) r)`);
  expect(printed).toEqual(["((<= 2 y) (<= 3 z))", "((<= 3 z))"]);
});

test.each(seeds(4))("each interpolant of a path leads to the next, seed %i", async (seed) => {
  const random = new Random(seed);
  const length = seed % 2 === 0 ? 4 : 16;
  const update = (at: number) => {
    const gain = random.integer(0, 2);
    const lead = gain + random.integer(0, 1);
    return `(and (= x${at + 1} (+ x${at} ${gain})) (= y${at + 1} (+ y${at} ${lead})))`;
  };
  const turns = Array.from({ length }, (_, at) => {
    return random.chance(0.3) ? `(or ${update(at)} ${update(at)})` : update(at);
  });
  const steps = ["(= x0 y0 0)", ...turns, `(< y${length} x${length})`];

  const declarations = integers(steps.flatMap((_, at) => [`x${at}`, `y${at}`]));
  const [printed] = await responses(`${declarations} (get-interpolants ${steps.join(" ")})`);
  const found = (readSExpressions(printed)![0] as string[]).map(printSExpression);
  expect(found).toHaveLength(steps.length - 1);
  found.forEach((one, at) =>
    expect(new Set(one.match(/[xy]\d+/g))).toEqual(new Set([`x${at}`, `y${at}`])),
  );

  const chain = ["true", ...found, "false"];
  const checks = steps.map(
    (step, at) => `(check-sat-assuming (${chain[at]} ${step} (not ${chain[at + 1]})))`,
  );
  expect(await responses(declarations + checks.join(""))).toEqual(steps.map(() => "unsat"));
});

test.each([
  ["none", "(get-interpolant I (< 0 x))", true],
  ["none", "(get-interpolants p q)", true],
  ["none", "(get-interpolant (< 0 x) (< x 0))", false],
  ["none", "(get-interpolant I (< 0 x) ((S Bool)) ((S Bool (true))))", false],
  ["cvc5", "(get-interpolant I (< 0 x))", false],
  ["cvc5", "(get-interpolant-next)", false],
  ["z3", "(get-interpolant p q)", false],
] as const)("in the role %s, whether %s is ours is %s", (role, text, isOwn) => {
  const command = TextCommand.of(text);
  new Journal(role).classify(command);
  expect(command.isOwn).toBe(isOwn);
});

test.each([
  ["(set.member x u)", "(set.member x (set.complement (as set.empty (Set Int))))"],
  ["(not (set.member x (as set.universe (Set Int))))", "(not (set.member x u))"],
])("a universe includes the declared sets: from %s", async (left, goal) => {
  const script = `(declare-const u (Set Int)) (assert ${left}) (get-interpolant I ${goal})`;
  expect(await ask(script)).toEqual([expect.stringMatching(/^\(define-fun I (?!.* u\))/)]);
});

test("so does a universe that only an assumed lemma mentions, until that is popped", () => {
  const script = `(declare-const u (Set Int)) (assert (set.member 1 u))
    (assert (set.member 1 (as set.universe (Set Int))))`;
  const {
    elaborator,
    assertions: [member, side, axiom],
  } = queryOf(script);

  elaborator.push(1);
  elaborator.noteAssumed([side]);
  expect(elaborator.translate([member])).toEqual([member, axiom]);

  elaborator.pop(1);
  expect(elaborator.translate([member])).toEqual([member]);
});
