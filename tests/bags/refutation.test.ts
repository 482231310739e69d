import { expect, test } from "vitest";
import { COLOURS, ORDERED } from "./dialects.js";
import { INTEGERS, NESTED, OPTIONS } from "../sets/dialects.js";
import { Random, seeds } from "../support/random.js";
import { refuteByLaws } from "../../src/evidence/collections/refutation.js";
import { Budget } from "../../src/logic/budget.js";
import { queryOf, responses, sharedBackend } from "../support/scripts.js";
import { hasSmallModel, randomFormulas, scriptOf } from "./formulas.js";

const decide = (formulas, budget) => sharedBackend().check(formulas, budget);

function refutes(script, work = 5000) {
  const query = queryOf(script);
  return Budget.unlimited().turn(work, (turn) => refuteByLaws(query, decide, turn));
}

test.each([
  ["ordered bags", ORDERED],
  ["bags of colours", COLOURS],
  ["sets", INTEGERS],
  ["sets of a finite sort", OPTIONS],
  ["sets of boxed sets", NESTED],
])("%s: what is refuted by instances has no model", async (_, dialect) => {
  let count = 0;

  for (const seed of seeds(12)) {
    const formulas = randomFormulas(new Random(seed), dialect);
    const script = scriptOf(formulas, dialect);
    if (!(await refutes(script, 30))) continue;

    count++;
    expect(hasSmallModel(formulas, dialect), script).toBe(false);
    expect(await responses(`${script} (check-sat)`), script).toEqual(["unsat"]);
  }
  expect(count).toBeGreaterThan(0);
});

test.each([
  [true, "(not (= (bagsum A B) (bagsum B A)))"],
  [false, "(not (= (bagsum A B) (bagunion A B)))"],
  [true, "(and (< A B) (in x A) (in x B))"],
  [false, "(and (<= A B) (in x A) (in x B))"],
  [false, "(and (< A B) (< B A))"],
  [true, "(and (in x A) (< x (bagmin A)))"],
  [false, "(< (bagmax A) (bagmin A))"],
  [true, "(and (= A emptybag) (distinct (bagmin A) ext.top))"],
  [true, "(distinct (bagn x (- 1)) emptybag)"],
])("%s: %s is refuted", async (isRefuted, formula) => {
  const declarations = "(declare-const A BagInt) (declare-const B BagInt) (declare-const x Int)";
  expect(await refutes(`${declarations} (assert ${formula})`)).toBe(isRefuted);
});

const SETS = `(declare-datatype Box ((none) (box (inside (Set Int))))) (declare-sort U 0)
  (declare-const S (Set Int)) (declare-const T (Set Int)) (declare-const R (Set Int))
  (declare-const B (Bag Int)) (declare-const x Int) (declare-const y Int) (declare-const b Box)
  (declare-const F (Set Bool)) (declare-const W (Set (_ BitVec 8))) (declare-const V (Set U))
  (declare-const N (Set (Set Int))) (declare-const a (Array Int (Set Int))) (declare-const e ExtInt)
  (declare-fun f (Int) (Set Int)) (declare-fun g ((Set Int)) Int)`;
const UNIVERSE = "(as set.universe (Set Int))";
const above = (bound) => `(set.filter (lambda ((v Int)) (> v ${bound})) S)`;

// In each row, the formula is unsatisfiable with the first filling and satisfiable with the second.
test.each([
  ["(? (set.card (set.union S T)) (+ (set.card S) (set.card T)))", ">", ">="],
  ["(and (set.subset S T) (distinct S T) (? (set.card S) (set.card T)))", "=", "<"],
  ["(and (or (set.subset S T) ?) (> (set.card S) (set.card T)))", "(= S T)", "(= S R)"],
  ["(> (set.card (ite (> x 0) S T)) (+ (set.card S) (set.card ?)))", "T", "R"],
  ["(and (set.member x S) (set.member y S) (= (set.card S) 1) (? x y))", "<", "<="],
  ["(and (= (bag.card (bag.setof B)) ?) (= (bag.card B) 7))", "0", "1"],
  ["(and (< x 0) (= (bag.card (bag y x)) ?))", "x", "0"],
  ["(= (set.card F) ?)", "3", "2"],
  ["(= (set.card W) ?)", "257", "256"],
  ["(and (forall ((u U)) (not (set.member u V))) (= (set.card V) ?))", "1", "0"],
  ["(and (= x ?) (distinct (f x) (f y)))", "y", "1"],
  ["(distinct (g (set.union S T)) (g (set.union T ?)))", "S", "R"],
  ["(and (set.member (set.inter S T) N) (not (set.member (set.inter T ?) N)))", "S", "R"],
  ["(and (= b (box (set.singleton x))) (not (set.member ? (inside b))))", "x", "y"],
  ["(not (set.member x (select (store a 0 (set.singleton x)) ?)))", "0", "1"],
  [`(and (set.member x ?) (not (set.member x ${UNIVERSE})))`, "S", "(f 0)"],
  ["(and (set.member x (set.complement S)) (set.member ? S))", "x", "y"],
  ["(and (not (set.member (set.choose S) S)) (= (set.card S) ?))", "1", "0"],
  [`(and (set.member 1 ${above(0)}) (set.member 1 ${above("?")}))`, "1", "(- 1)"],
  ["(and (set.all (lambda ((v Int)) (> v 0)) S) (set.member ? S))", "0", "1"],
  ["(and (forall ((v Int)) (= (f v) (set.singleton v))) (set.member ? (f 2)))", "1", "2"],
  ["(and (exists ((X (Set Int))) (< (set.card X) ?)) (set.member x S))", "0", "1"],
  ["(and (< e ?) (> e 0))", "1", "2"],
])("%s is refuted with %s, and not with %s", async (formula, wrong, right) => {
  const filled = (filling) => `${SETS} (assert ${formula.replace("?", filling)})`;

  expect(await refutes(filled(wrong))).toBe(true);
  expect(await refutes(filled(right), 100)).not.toBe(true);
});
