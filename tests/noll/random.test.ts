import { expect, test } from "vitest";
import { findModel } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { answer, queryOf } from "../support/scripts.js";
import { bruteForce, printProblem, randomProblem } from "./random-lists.js";

async function agreeWithBruteForce(count, print) {
  const seen = new Set();

  for (const seed of seeds(count)) {
    const problem = randomProblem(new Random(seed));
    const [script, expected] = [print(problem), bruteForce(problem)];
    expect(await answer(script), `seed ${seed}\n${script}`).toBe(expected);
    seen.add(expected);
  }
  expect(seen.size).toBe(2);
}

test("list problems agree with brute force", () => agreeWithBruteForce(800, printProblem));

test("so do they over integers, with equalities that only arithmetic can read", () =>
  agreeWithBruteForce(100, (problem) =>
    printProblem(problem)
      .replace("(declare-sort Loc 0)", "(define-sort Loc () Int)")
      .replaceAll(/\(= (x\d) (x\d)\)/g, "(= (- $1 $2) 0)")
      .replaceAll(/\(distinct (x\d) (x\d)\)/g, "(or (< $1 $2) (> $1 $2))"),
  ));

const TWO_LINKS = `
(declare-sort Loc 0)
(declare-datatypes ((Node 0)) (((pair (left Loc) (right Loc)))))
(declare-heap (Loc Node))
(define-fun-rec lefts ((x Loc) (y Loc)) Bool
  (ite (= x y) sep.emp (exists ((u Loc) (v Loc)) (sep (pto x (pair u v)) (lefts u y)))))
(define-fun-rec rights ((x Loc) (y Loc)) Bool
  (ite (= x y) sep.emp (exists ((u Loc) (v Loc)) (sep (pto x (pair u v)) (rights v y)))))
(declare-const a Loc) (declare-const b Loc)`;

test("no small heap refutes an entailment between lists along two fields that is called valid", async () => {
  for (const seed of seeds(60)) {
    const random = new Random(seed);
    const place = () => random.pick(["a", "b", "(as nil Loc)"]);
    const atom = (from) =>
      random.chance(0.4)
        ? `(pto ${from} (pair ${place()} ${place()}))`
        : `(${random.pick(["lefts", "rights"])} ${from} ${place()})`;
    const heap = () => `(sep ${atom("a")} ${random.pick([atom("b"), "sep.emp", "true"])})`;
    const script = `${TWO_LINKS} (assert ${heap()}) (assert (not (or ${heap()} ${heap()})))`;

    const verdict = await answer(script);
    expect(verdict, script).not.toBe("unknown");
    if (verdict === "sat") continue;
    expect(findModel(queryOf(script), { locations: 4, cells: 2 }), script).toBeUndefined();
  }
});
