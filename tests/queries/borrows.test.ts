import { expect, test } from "vitest";
import { findModel } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { queryOf, responses } from "../support/scripts.js";
import { randomLoan } from "./problems.js";
import { LISTS } from "./vocabulary.js";

const BOUNDS = { locations: 3, integers: [0, 1, 2], cells: 2 };
const CONSTANTS = `${LISTS} (declare-const u Loc) (declare-const k Int)`;
const PATIENCE = { timeout: 300_000 };

const run = (script) => responses(CONSTANTS + script, { timeout: 20_000 });

// A, B, the call of the frame, and a formula that it is equivalent to.
test.each([
  [
    "(sep (pto x (node y)) (seg y nil n))",
    "(exists ((k Int)) (borrow (seg x nil k)))",
    "(F k)",
    "(and (= k (+ n 1)) (sep (pto x (node y)) (seg y nil n)))",
  ],
  [
    "(sep (pto x (node y)) (seg y nil n))",
    "(exists ((j Int) (k Int)) (sep (borrow (seg y nil j)) (borrow (seg x nil k))))",
    "(F n k)",
    "(and (= k (+ n 1)) (sep (pto x (node y)) (seg y nil n)))",
  ],
  [
    "(sep (pto x (node y)) (pto y (node z)) (pto z (node nil)))",
    "(exists ((u Loc)) (sep (pto u (node nil)) (borrow (ls x u))))",
    "(F u)",
    "(and (= u z) (sep (pto x (node y)) (pto y (node z))))",
  ],
  [
    "(sep (pto x (node y)) (pto y (node nil)))",
    "(exists ((u Loc) (k Int)) (sep (borrow (seg x u k)) (borrow (pto u (node nil)))))",
    "(F u k)",
    "(and (= u y) (= k 1) (sep (pto x (node y)) (pto y (node nil))))",
  ],
  [
    "(exists ((w Loc)) (sep (pto x (node w)) (ls w nil)))",
    "(exists ((u Loc)) (borrow (pto x (node u))))",
    "(F u)",
    "(sep (pto x (node u)) (ls u nil))",
  ],
  [
    "(sep (pto x (node y)) (pto y (node z)) (ls z nil))",
    "(exists ((k Int)) (borrow (seg x nil k)))",
    "(F k)",
    "(sep (pto x (node y)) (pto y (node z)) (seg z nil (- k 2)))",
  ],
  [
    "(and (> n 1) (seg x nil n))",
    "(exists ((u Loc)) (borrow (exists ((w Loc)) (sep (pto x (node u)) (pto u (node w))))))",
    "(F u)",
    "(and (> n 1) (sep (pto x (node u)) (seg u nil (- n 1))))",
  ],
  [
    "(sep (ls x nil) (pto y (node z)))",
    "(ite (> n 0) (sep (borrow (ls x nil)) (pto y (node z))) (borrow (pto y (node z))))",
    "F",
    "(ite (> n 0) (ls x nil) (sep (ls x nil) (pto y (node z))))",
  ],
  [
    "(seg x nil n)",
    "(exists ((u Loc)) (or (and (= x nil) emp) (pto x (node u))))",
    "(F u)",
    "(ite (= x nil) (and (= n 0) emp) (seg u nil (- n 1)))",
  ],
])("%s lends %s", PATIENCE, async (left, right, call, expected) => {
  const [frame] = await run(`(get-frame F ${left} ${right})`);
  const checks = `(check-entail ${call} ${expected}) (check-entail ${expected} ${call})`;
  expect(await run(frame + checks), frame).toEqual(["valid", "valid"]);
});

test.each([
  "(sep (borrow (pto x (node nil))) (pto x (node nil)))",
  "(sep (borrow (ls x nil)) (borrow (ls y nil)))",
  "(ite (> n 0) (borrow (ls x nil)) (borrow (pto y (node nil))))",
])("one cell has no frame for %s", async (right) => {
  const script = `(get-frame F (pto x (node nil)) ${right}) (get-info :reason-unknown)`;
  expect(await run(script)).toEqual(["fail", "(:reason-unknown invalid)"]);
});

test("a predicate that says more than the borrow survives it, and can be taken later", async () => {
  const ending = `(define-fun-rec odd ((a Loc)) Bool
    (or (pto a (node nil)) (exists ((b Loc) (c Loc)) (sep (pto a (node b)) (pto b (node c)) (odd c)))))`;
  const right = "(exists ((j Int)) (sep (pto y (node y)) (borrow (seg x nil j))))";
  const left = "(sep (odd x) (pto y (node y)) (pto z (node z)))";
  const [frame] = await run(`${ending} (get-frame F ${left} ${right})`);

  const [rest] = await run(`${ending} ${frame} (get-frame G (F k) (odd x))`);
  expect(rest).toBe("(define-fun G () Bool (pto z (node z)))");
});

test("a cell that is borrowed from a share stays apart from the rest of it", async () => {
  const right = "(exists ((u Loc)) (borrow (exists ((p Real)) (share p (pto x (node u))))))";
  const script = `(set-option :heap-shares true) ${LISTS}
    (get-frame F (and (distinct x nil) (share 0.5 (ls x nil))) ${right})`;

  const [frame] = await responses(script, { timeout: 20_000 });
  expect(frame).toContain("(share (/ 1.0 2.0) (sep (pto x (node u)) (ls u (as nil Loc))))");
});

test("a frame keeps the abduced facts that its borrow needs", async () => {
  const [both] = await run("(get-biabduct M F (seg x nil n) (borrow (seg x nil 3)))");
  expect(both).toContain("(define-fun F () Bool (and (= n 3) (seg x (as nil Loc) n)))");
});

test("borrows that overlap are abduced once", async () => {
  const right = "(sep (borrow (ls x nil)) (borrow (ls y nil)))";
  const [both] = await run(`(get-biabduct M F (pto x (node y)) ${right})`);

  expect(both).toContain("(define-fun M () Bool (ls y (as nil Loc)))");
  expect(both).toContain("(define-fun F () Bool (sep (pto x (node y)) (ls y (as nil Loc))))");
});

test.each([
  "(assert (borrow emp))",
  "(define-fun P () Bool (borrow emp))",
  "(check-entail emp (borrow emp))",
  "(get-frame F (borrow emp) emp)",
  "(get-frame F emp (not (borrow emp)))",
  "(get-frame F emp (wsep emp (borrow emp)))",
  "(get-frame F emp (and (ls x y) (borrow emp)))",
  "(get-frame F emp (! (borrow emp) :named lent))",
  "(get-biabduct M F emp (wand (borrow emp) emp))",
])("%s is an error at the borrow", async (command) => {
  const [error] = await run(`\n${command}`);
  expect(error).toMatch(new RegExp(`column ${command.indexOf("borrow") + 1}: borrow m`));
});

test("a script may have a function called borrow", async () => {
  const script = `(define-fun borrow ((a Loc)) Bool (ls a nil)) (get-frame F (ls x nil) (borrow x))`;
  expect(await run(script)).toEqual(["(define-fun F () Bool emp)"]);
});

function modelOf(definitions, formulas) {
  const assertions = formulas.map((formula) => `(assert ${formula})`).join("");
  return findModel(queryOf(CONSTANTS + definitions + assertions), BOUNDS);
}

test("a frame completes what is taken, and holds what is borrowed", PATIENCE, async () => {
  let found = 0;

  for (const seed of seeds(14)) {
    const { left, right, taken, held, takesNothing } = randomLoan(new Random(seed));
    const command = `(get-frame F ${left} (exists ((u Loc)) ${right}))`;
    const [frame] = await responses(LISTS + command, { timeout: 3000 });
    if (frame === "fail") continue;

    found++;
    const story = `${command}\n${frame}`;
    const claim = `(exists ((u Loc)) (sep ${taken} (F u)))`;
    expect(modelOf(frame, [left, `(not ${claim})`]), story).toBeUndefined();
    expect(modelOf(frame, ["(F u)", `(not ${held})`]), story).toBeUndefined();
    if (takesNothing) expect(modelOf(frame, ["(F u)", `(not ${left})`]), story).toBeUndefined();
  }
  expect(found).toBeGreaterThan(2);
});
