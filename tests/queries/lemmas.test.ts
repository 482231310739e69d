// Lemmas serve later queries, and an answer says what it takes for granted.
import { expect, test, vi } from "vitest";
import { checkProof } from "../../src/evidence/proof/checker.js";
import { findProof, readProof } from "../../src/evidence/proof/text/reader.js";
import { Budget } from "../../src/logic/budget.js";
import { incomplete } from "../../src/logic/verdict.js";
import { queryOf, responses } from "../support/scripts.js";
import { LISTS, OVERLAYS } from "./vocabulary.js";

vi.setConfig({ testTimeout: 120_000 });

const PRELUDE = `${LISTS} (declare-fun f (Int) Int)
  (declare-pred A (Loc)) (declare-pred B (Loc)) (declare-pred C (Loc))`;
const assume = (name, left, right) => `(assume-lemma ${name} ((l Loc) (k Int)) ${left} ${right})`;
const AB = assume("ab", "(A l)", "(B l)");

async function ask(script) {
  const printed = await responses(`${PRELUDE} ${script} (get-info :assumptions)`);
  return printed.join(" ").replace(/\s+/g, " ");
}

// prettier-ignore
test.each([
  ["in a chain", AB + assume("bc", "(B l)", "(C l)"), "(A x) (C x)", "ab bc"],
  ["only if it is needed", AB, "(A x) (A x)", ""],
  ["with nothing on its left", assume("new", "emp", "(A l)"), "emp (sep (A x) (A y))", "new"],
  ["with nothing on its right", assume("drop", "(A l)", "emp"), "(sep (A x) (B x)) (B x)", "drop"],
  ["with a cell on its left", assume("loop", "(pto l (node l))", "(A l)"), "(pto x (node x)) (A x)", "loop"],
  ["with a conjunct true", assume("ab", "(and true (A l))", "(and true (B l))"), "(A x) (B x)", "ab"],
  ["for a fact", assume("live", "(A l)", "(distinct l nil)"), "(A x) (and (distinct x nil) (A x))", "live"],
  ["if it is pure", assume("up", "true", "(< k (f k))"), "(= n 3) (< 3 (f n))", "up"],
  ["if it is pure and about a constant", "(assume-lemma up () true (< 0 n))", "(A x) (and (< 0 n) (A x))", "up"],
  ["through a proved one", `${AB} (prove-lemma two () (sep (A x) (A y)) (sep (B x) (B y)))`, "(A z) (B z)", "ab"],
])("an assumed lemma is used %s", async (_, lemmas, sides, names) => {
  expect(await ask(`${lemmas} (check-entail ${sides})`)).toContain(`valid (:assumptions (${names}))`);
});

// prettier-ignore
test.each([
  ["the model breaks a lemma", `${assume("ab", "(sep (A l) true)", "(sep (B l) true)")} (check-entail (A x) (C x))`, "unknown"],
  ["the lemma suggests a model", `${AB} (check-entail (A x) (C x))`, "invalid"],
  ["a lemma opens a predicate", `${assume("open", "(A l)", "(sep (B l) (pto l (node l)))")} (check-entail (A x) (B x))`, "invalid"],
  ["a lemma closes one", `${assume("close", "(pto l (node l))", "(A l)")} (check-entail (B x) (C x))`, "invalid"],
  ["two lemmas form a cycle", `${AB} ${assume("ba", "(B l)", "(A l)")} (check-entail (A x) (C x))`, "invalid"],
  ["the model satisfies it", `${AB} (check-entail (B x) (C x))`, "invalid"],
  ["it is popped", `(push) ${AB} (pop) (check-entail (A x) (B x))`, "invalid"],
  ["it is about another constant", "(assume-lemma one () (A x) (B x)) (check-entail (A y) (B y))", "unknown"],
])("nothing is proved where %s", async (_, script, answer) => {
  expect(await ask(script)).toBe(`${answer} (:assumptions ())`);
});

test("a lemma about a declared set does not put other sets into the universe", async () => {
  const inside = (set) => `(and (D ${set}) (set.subset ${set} (as set.universe (Set Loc))))`;
  const printed = await ask(`${AB} (declare-pred D ((Set Loc))) (declare-const S (Set Loc))
    (prove-lemma inside () (D S) ${inside("S")})
    (check-entail (D (set.singleton x)) ${inside("(set.singleton x)")})`);
  expect(printed).toMatch(/^valid (invalid|unknown) /);
});

test("a missing heap is found beside a lemma", async () => {
  const open = assume("open", "(A l)", "(sep (B l) (pto l (node l)))");
  expect(await ask(`${open} (get-biabduct M F (A x) (sep (A x) (pto y (node x))))`)).toContain(
    "(define-fun M () Bool (pto y (node x)))",
  );
});

test("a frame goes through a lemma", async () => {
  const open = assume("open", "(A l)", "(sep (B l) (pto l (node l)))");
  expect(await ask(`${open} (get-frame F (A x) (pto x (node x)))`)).toBe(
    "(define-fun F () Bool (B x)) (:assumptions (open))",
  );
});

test("a frame keeps the constants that only a lemma mentions", async () => {
  const open = assume("open", "(A l)", "(sep (B z) (pto l (node y)))");
  expect(await ask(`${open} (get-frame F (A x) (exists ((u Loc)) (pto x (node u))))`)).toBe(
    "(define-fun F ((u Loc)) Bool (and (= u y) (B z))) (:assumptions (open))",
  );
});

test("a frame joined by wsep keeps the other layer", async () => {
  const sides = "(wsep (pto x (up y)) (pto x (down y))) (pto x (up y))";
  expect(
    await responses(`${OVERLAYS} (get-frame F ${sides} :join wsep) (get-frame F ${sides})`),
  ).toEqual(["(define-fun F () Bool (pto x (down y)))", "fail"]);
});

test("a proof may assume only what the script does", async () => {
  const question = "(assert (A x)) (assert (not (B x)))";
  const [, text] = await responses(`${PRELUDE} ${AB} ${question} (check-sat) (get-proof)`);
  const { assertions, layers } = queryOf(PRELUDE + question);
  const [
    left,
    {
      operands: [right],
    },
  ] = assertions;

  const replay = (variables, ...sides) => {
    const assumption = { name: "ab", label: "ab", variables, left: sides[0], right: sides[1] };
    const proof = readProof(findProof(text), assertions, layers, new Map([["ab", assumption]]));
    return checkProof(assertions, proof, async () => incomplete("not asked"), Budget.unlimited());
  };
  expect(await replay(left.operands, left, right)).toEqual({ isAccepted: true });
  expect((await replay(left.operands, right, left)).explanation).toMatch(/not what the script/);
  expect((await replay([], left, right)).explanation).toMatch(/not what the script/);
  expect(() => readProof(findProof(text), assertions, layers)).toThrow(/the script does not/);
});
