import { describe, expect, test } from "vitest";
import { readSExpressions } from "../../src/logic/s-expression.js";
import { Random } from "../support/random.js";
import { responses } from "../support/scripts.js";
import { counterScript } from "../symbolic/counters.js";

const PRELUDE = `
(declare-sort Loc 0)
(declare-datatype Node ((node (left Loc) (right Loc))))
(declare-heap (Loc Node))
(declare-const a Loc) (declare-const b Loc) (declare-const k Int) (declare-const j Int)
(define-fun null () Loc (as nil Loc))
(define-fun-rec tree ((x Loc) (n Int)) Bool
  (or (and (= x null) (= n 0) sep.emp)
      (exists ((l Loc) (r Loc) (m Int) (o Int))
        (and (= n (+ m o 1)) (sep (pto x (node l r)) (tree l m) (tree r o))))))
(define-fun-rec span ((x Loc) (y Loc) (from Int) (to Int)) Bool
  (or (and (= x y) (= from to) sep.emp)
      (exists ((u Loc)) (and (distinct x y) (sep (pto x (node u b)) (span u y (+ from 1) to))))))
(define-funs-rec ((odd ((x Loc) (n Int)) Bool) (even ((x Loc) (n Int)) Bool))
  ((exists ((u Loc) (t Loc) (m Int)) (sep (pto x (node u t)) (tree t m) (even u (- n 1))))
   (or (and (= x null) (= n 0) sep.emp) (exists ((u Loc)) (sep (pto x (node u u)) (odd u (- n 1)))))))
(define-fun-rec big ((x Loc)) Bool (exists ((n Int)) (and (> n 100000) (tree x n))))
(define-fun-rec bigs ((x Loc)) Bool (exists ((u Loc)) (sep (pto x (node u u)) (big u))))
(define-fun-rec mixed ((x Loc) (m Int) (n Int)) Bool
  (or (and (= x null) (= m 0) (= n 0) sep.emp)
      (exists ((u Loc)) (sep (pto x (node u null)) (mixed u (- m 1) n)))
      (exists ((u Loc)) (sep (pto x (node null u)) (mixed u m (- n 3))))))`;

const ASK = "(check-sat) (get-info :evidence)";
const CHECKED = ["sat", "(:evidence model)"];

test.each([
  "(and (tree a k) (= k 100000))",
  "(and (tree a k) (> k 1000000000000000000000000))",
  "(and (sep (span a b j k) (tree b j)) (> j 100000) (> k (* 3 j)))",
  "(odd a 100001)",
  "(sep (big a) (bigs b))",
  "(and (bigs a) (not (tree a 5000)))",
  "(mixed a 70000 90000)",
  "(exists ((c Loc) (n Int)) (and (> n 100000) (sep (pto a (node c c)) (tree c n))))",
  "(or (even a 100001) (sep (pto b (node a a)) (or (odd a 100000) (even a 100000))))",
])("%s has a checked model", async (formula) => {
  const script = `${PRELUDE} (assert ${formula}) ${ASK}`;
  expect(await responses(script, { certify: true })).toEqual(CHECKED);
});

test("so has a counter with thousands of steps, each with a cell", async () => {
  const counter = { bits: 12, start: 0, stride: 1, target: 4095, style: "gates", allocates: true };
  const script = `${counterScript(counter, new Random(1))} ${ASK} (get-info :explanation)`;

  const explanation = expect.stringContaining("given by rules");
  expect(await responses(script, { certify: true })).toEqual([...CHECKED, explanation]);
});

test("rules that are cheap to check need no flag, and give the values", async () => {
  const script = `${PRELUDE} (assert (and (tree a k) (= k (* 2 j)) (= j 500000000)))
    ${ASK} (get-value (k (= a null))) (get-model)`;
  const [answer, evidence, values, model] = await responses(script);

  expect([answer, evidence]).toEqual(CHECKED);
  expect(values).toBe("((k 1000000000) ((= a null) false))");

  const [, [, [head, ...entries]]] = readSExpressions(model);
  expect([head, entries[0][0], entries.at(-1)[0]]).toEqual(["rules", "rule", "goal"]);
  expect(model).toContain("(define-fun k () Int 1000000000)");
});

test("integer locations get rules too, which agree with the values already given", async () => {
  const prelude = PRELUDE.replace("(declare-sort Loc 0)", "(define-sort Loc () Int)");
  const script = `${prelude} (assert (and (span a b j k) (> k (+ j 1000000000)) (> j 7)))`;
  expect(await responses(`${script} ${ASK}`, { certify: true })).toEqual(CHECKED);

  const asked = `${script} (check-sat) (get-value (j)) (get-model) (get-value (k))`;
  const [, before, model, after] = await responses(asked);
  expect(model).toContain("(rules");
  for (const [, name, value] of `${before} ${after}`.matchAll(/\((\w) (\d+)\)/g)) {
    expect(model).toContain(`(define-fun ${name} () Int ${value})`);
  }
  expect.assertions(4);
});

test("a model that can be listed is listed", async () => {
  const script = `${PRELUDE} (assert (tree a 150)) (check-sat) (get-info :explanation) (get-model)`;
  const [, explanation, model] = await responses(script);

  expect(explanation).toContain("given by rules");
  expect(model.match(/\(pto /g)).toHaveLength(150);
});

describe.each([false, true])("formulas about a heap too large to list, certify: %s", (certify) => {
  const ask = async (assertion, commands) => {
    const script = `${PRELUDE} (assert ${assertion}) (check-sat) ${commands}`;
    return (await responses(script, { certify })).slice(1);
  };
  const HUGE = "(and (tree a k) (> k 1000000000))";

  test.each(["", "(get-value (k))", "(get-value (a))", "(get-model)"])(
    "have the values that the assertions force, after %j",
    async (before) => {
      const printed = await ask(HUGE, `${before} (get-value ((tree a k)))`);
      expect(printed.at(-1)).toBe("(((tree a k) true))");
    },
  );

  test("have their values in get-assignment", async () => {
    const printed = await ask(`(! ${HUGE} :named huge)`, "(get-assignment) (get-model)");
    expect(printed).toEqual(["((huge true))", expect.stringContaining("(rules")]);
  });

  test("agree with the values before and after them, if they are open", async () => {
    const open = "(and (tree a k) (= j 7))";
    const [before, truth, ...after] = await ask(
      HUGE,
      `(get-value (k)) (get-value (${open})) (get-value (k)) (get-value (j))`,
    );

    expect(truth).toBe(`((${open} true))`);
    expect(after).toEqual([before, "((j 7))"]);
  });
});
