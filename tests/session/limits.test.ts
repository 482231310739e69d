// Inputs that are small as graphs and huge as trees. Each would never end if it were expanded.
import { expect, test } from "vitest";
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
