import { expect, test } from "vitest";
import { responses } from "../support/scripts.js";

function automaton(changes: Record<string, string> = {}, head = "A ((x Int))") {
  const attributes = {
    events: "(a)",
    states: "(q r)",
    initial: "q",
    final: "(r)",
    rules: "((q a (and r (> x (old x)))))",
    ...changes,
  };
  const written = Object.entries(attributes).filter(([, value]) => value !== "");
  return `(define-automaton ${head} ${written.map(([key, value]) => `:${key} ${value}`).join(" ")})`;
}

test.each([
  [{ rules: "((q a r) (q a q))" }, "a second rule for the state q and the event a"],
  [{ rules: "((q a (not r)))" }, "the state r occurs in a position that is not positive"],
  [{ rules: "((q a (=> r q)))" }, "not positive"],
  [{ rules: "((q a (= x (ite r 1 0))))" }, "not positive"],
  [{ initial: "(xor q r)" }, "not positive"],
  [{ rules: "((q b r))" }, "unknown event b"],
  [{ rules: "((s a r))" }, "unknown state s"],
  [{ final: "(s)" }, "unknown state s"],
  [{ rules: "((q a x))" }, "a rule"],
  [{ rules: "((q a (old r)))" }, "old takes one variable"],
  [{ rules: "((q a (= x (old (old x)))))" }, "old takes one variable"],
  [{ initial: "(= (old x) 0)" }, "old can be used only in a rule"],
  [{ states: "(q r x)" }, "x is bound twice"],
  [{ events: "(a a)" }, "a is bound twice"],
  [{ final: "" }, "lacks :final"],
  [{ final: "(r) :final (q)" }, ":final is given twice"],
  [{ finals: "(r)" }, "found ':finals'"],
])("a definition with %j is refused, and leaves its name free", async (changes, cause) => {
  const [error, ...rest] = await responses(`${automaton(changes)} ${automaton()} (check-empty A)`);
  expect(error).toMatch(/^\(error "line 1 column \d+: [^\n]*"\)$/);
  expect(error).toContain(cause);
  expect(rest).toEqual(["non-empty"]);
});

test.each([
  ["(union A B)", "A and B must have the same variables"],
  ["(intersection A (complement C))", "A and C must have the same events"],
  ["(complement A A)", "complement takes one automaton"],
  ["(minus A A)", "expected union, intersection or complement"],
  ["D", "unknown automaton D"],
])("%s is refused", async (language, cause) => {
  const others = automaton({}, "B ((x Real))") + automaton({ events: "(a b)" }, "C ((x Int))");
  const printed = await responses(`${automaton()} ${others} (check-empty ${language})`);
  expect(printed).toEqual([expect.stringContaining(cause)]);
});

test("push and pop scope automata, and old is special only in them", async () => {
  const script = `(declare-const old Int) (push) ${automaton()} ${automaton()} (pop) (check-empty A)
    ${automaton({ final: "()" })} (assert (= old 1)) (check-empty A) (get-word)`;
  expect(await responses(script)).toEqual([
    expect.stringContaining("the automaton A is already defined"),
    expect.stringContaining("unknown automaton A"),
    "empty",
    expect.stringContaining("there is no word: the last answer was empty"),
  ]);
});

test("automata are combined by the names of their variables", async () => {
  const rules = "((q a (and r (< x y))))";
  const script = `${automaton({ rules }, "A ((x Int) (y Int))")}
    ${automaton({ rules }, "B ((y Int) (x Int))")} (check-empty (intersection A (complement B)))`;
  expect(await responses(script)).toEqual(["empty"]);
});

test("a word may have no event, and a constant keeps to the assertions", async () => {
  const script = `(declare-const k Int) (assert (= k 7)) ${automaton({ initial: "(and r (= x k))" })}
    (check-empty A) (get-word) (get-value (k)) (get-info :evidence)`;
  expect(await responses(script)).toEqual([
    "non-empty",
    "(((x 7)))",
    "((k 7))",
    "(:evidence model)",
  ]);
});

test("a counter that must get far is pumped", async () => {
  const rules = "((q a (or (and q (= x (+ (old x) 3))) (and r (= x (old x) 600)))))";
  const script = `${automaton({ initial: "(and q (= x 0))", rules })} (check-empty A) (get-word)`;
  const [answer, word] = await responses(script);
  expect([answer, word.match(/\(a /g)?.length]).toEqual(["non-empty", 201]);
});
