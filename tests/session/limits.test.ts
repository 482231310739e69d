// Inputs that are small as graphs and huge as trees. Each would never end if it were expanded.
import { describe, expect, test } from "vitest";
import { greatestCommonDivisor } from "../../src/logic/numbers.js";
import { GiveUp } from "../../src/logic/verdict.js";
import { answer, responses } from "../support/scripts.js";

function repeat(count, line) {
  return Array.from({ length: count }, (_, index) => line(index)).join("\n");
}

const NESTED_RECORDS = `
(declare-datatypes ((T0 0)) (((leaf (data Int)))))
${repeat(40, (i) => `(declare-datatypes ((T${i + 1} 0)) (((t${i} (p${i} T${i}) (q${i} T${i})))))`)}`;

test("a shared pure existential is opened once", async () => {
  const level = (i) => `(define-fun d${i + 1} () Bool
    (and (exists ((u Int)) (and d${i} (= u a))) (exists ((v Int)) (and d${i} (= v 1)))))`;
  const script = `(declare-heap (Int Int)) (declare-const a Int) (define-fun d0 () Bool (= a 1))
    ${repeat(40, level)} (assert (and d40 (sep (pto a 0) (pto 1 0))))`;
  expect(await answer(script)).toBe("unsat");
});

test("a default value shares its equal fields", async () => {
  const script = `${NESTED_RECORDS} (declare-heap (Int T40)) (assert (not sep.emp))`;
  expect(await answer(script)).toBe("sat");
});

test("a default value is found among many datatypes that all mention one another", async () => {
  const constructors = (i) => repeat(16, (j) => `(c${i}_${j} (s${i}_${j} M${j}))`);
  const script = `(declare-datatypes (${repeat(16, (i) => `(M${i} 0)`)})
      (${repeat(16, (i) => `(${constructors(i)} ${i === 0 ? "(end)" : ""})`)}))
    (declare-heap (Int M0)) (assert (not sep.emp))`;
  expect(await answer(script)).toBe("sat");
});

test("printing a huge model ends at the time limit, and the session goes on", async () => {
  const script = `${NESTED_RECORDS} (declare-heap (Int T40)) (assert (not sep.emp)) (check-sat)
    (set-option :timeout 100) (get-model) (echo "next")`;
  expect(await responses(script)).toEqual(["sat", expect.stringMatching(/time limit/), '"next"']);
});

test("a check that runs out of time while it is printed loses no declaration", async () => {
  const binders = repeat(1500, (i) => `(forall ((x${i} Int)) (or (p x${i}) (p x0)`);
  const script = `(declare-fun p (Int) Bool) (check-sat) (set-option :timeout 50)
    (push) (assert ${binders} ${"))".repeat(1500)}) (check-sat) (pop)
    (set-option :timeout 0) (assert (p 1)) (check-sat) (assert (not (p 1))) (check-sat)`;
  expect((await responses(script)).slice(2)).toEqual(["sat", "unsat"]);
});

describe("a number that is squared sixty times", () => {
  const SQUARES = `(declare-heap (Int Int)) (declare-const x Int) (define-fun h0 () Int 3)
    ${repeat(60, (i) => `(define-fun h${i + 1} () Int (* h${i} h${i}))`)}`;
  const counted = (step) => `(define-fun-rec ls ((a Int) (n Int)) Bool
    (or (and (= a 0) (= n 0) sep.emp)
      (exists ((b Int) (m Int)) (and (= n ${step}) (sep (pto a b) (ls b m))))))`;
  const TOO_LARGE = expect.stringMatching(/number is too large/);

  test("gives up, and says why", async () => {
    const script = `${SQUARES} (assert (pto 1 h60)) (check-sat) (get-info :explanation)`;
    expect(await responses(script)).toEqual(["unknown", TOO_LARGE]);
  });

  test("has no value to print", async () => {
    const script = `${SQUARES} (assert (pto 1 h16)) (check-sat) (get-value (h60)) (get-value (h2))`;
    expect(await responses(script)).toEqual(["sat", TOO_LARGE, "((h2 81))"]);
  });

  // Each is satisfiable. It is checked twice, since what the first check left half done is kept.
  test.each([
    ["a side condition", "(assert (and (pto x 1) (< h60 x)))"],
    ["a coefficient", "(assert (and (pto x 1) (< 0 (* h60 x))))"],
    ["an entailment", "(assert (pto 1 x)) (assert (not (pto 1 h60)))"],
    ["a rule", `${counted("(+ m h60)")} (assert (and (ls 1 x) (< 0 x)))`],
    ["a call", `${counted("(+ m 1)")} (assert (ls 1 x)) (assert (not (ls 1 h60)))`],
  ])("ends in time in %s", async (_, problem) => {
    const answers = await responses(`${SQUARES} ${problem} (check-sat) (check-sat)`, {
      timeout: 500,
    });
    expect(answers).toEqual(Array(2).fill(expect.stringMatching(/^(sat|unknown)$/)));
  });
});

test("the values of nested records of Booleans are not counted without end", async () => {
  const script = `${NESTED_RECORDS.replace("(data Int)", "(data Bool)")}
    (declare-const s (Set T40)) (assert (> (set.card s) 2))`;
  expect(await answer(script, { timeout: 2000 })).toMatch(/^(sat|unknown)$/);
});

test("no common divisor of two huge numbers is sought", () => {
  expect(() => greatestCommonDivisor(3n ** 200_000n, 5n ** 100_000n)).toThrow(GiveUp);
  expect(greatestCommonDivisor(3n ** 200_000n, 18n)).toBe(9n);
});
