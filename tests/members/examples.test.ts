import { expect, test } from "vitest";
import { answer, responses } from "../support/scripts.js";

const DECLARATIONS = `(declare-const A (Set Int)) (declare-const B (Set Int)) (declare-const n Int)
  (declare-const R (Set Real)) (declare-const r Real)
  (declare-const M (Bag Int)) (declare-fun q (Int) Bool) (declare-fun g (Int) Int)
  (declare-const P (Set (Tuple Int))) (declare-const Q (Set (Tuple Int)))
  (declare-datatype Tree ((leaf) (fork (kids (Set Tree))))) (declare-const s Tree) (declare-const t Tree)`;

const all = (body) => `(forall ((x Int)) (=> (set.member x A) ${body}))`;
const BETWEEN = "(< (set.singleton 0) A B (set.singleton 11)) (= (set.card A) 5)";

test.each([
  ["(set.all (lambda ((x Real)) (> x 0.5)) R) (set.member (* 2.0 r) R) (< r 1.0)", "sat"],
  ["(forall ((x Int)) (=> (set.member x (set.singleton n)) (> x 0))) (< n 0)", "unsat"],
  [`${all("(<= 1 x 100)")} (= (set.card A) 100)`, "sat"],
  [`${all("(<= 1 x n)")} (> (set.card A) n 0)`, "unsat"],
  [`${all("(q x)")} (= (set.card A) 60)`, "sat"],
  [`${all("(set.member (+ x 1) A)")} (set.member 0 A)`, "unsat"],
  ["(forall ((x Int)) (=> (> x n) (set.member x A)))", "unsat"],
  ["(forall ((x Int)) (= (set.member x A) (<= 1 x n))) (< (set.card A) n)", "unsat"],
  ["(forall ((x Int)) (<= (bag.count x M) 1)) (> (bag.card M) (bag.card (bag.setof M)))", "unsat"],
  [
    `(forall ((x Int)) (! (> (g x) (g (g x))) :pattern ((g x)))) ${all("(< x n)")} (set.member n A)`,
    "unsat",
  ],
  [`${BETWEEN} (= (set.card B) 5)`, "sat"],
  [`${BETWEEN} (= (set.card B) 6)`, "unsat"],
  ["(set.all q A) (not (q (set.choose A)))", "sat"],
  ["(set.all q A) (not (q (set.choose A))) (set.member n A)", "unsat"],
  ["(distinct A (set.complement (set.complement A)))", "unsat"],
  ["(not (set.member n (as set.universe (Set Int))))", "sat"],
  ["(= (set.card P) 2) (= (set.card Q) 3) (distinct (set.card (rel.product P Q)) 6)", "unsat"],
  ["(= s (fork (set.singleton t))) (= t (fork (set.singleton s)))", "unsat"],
  ["(= s (fork (set.singleton t))) ((_ is fork) t) (= (set.card (kids t)) 3)", "sat"],
])("%s is %s", async (formulas, expected) => {
  const script = `${DECLARATIONS} (assert (and ${formulas}))`;
  expect(await answer(script, { only: ["collections", "members"] })).toBe(expected);
});

test("a predicate may order its keys by a quantifier", async () => {
  const printed = await responses(`
    (declare-sort Loc 0) (declare-datatype Node ((node (key Int) (next Loc)))) (declare-heap (Loc Node))
    (define-fun-rec sorted ((a Loc) (S (Set Int))) Bool
      (or (and (= a (as nil Loc)) (set.is_empty S) sep.emp)
          (exists ((d Int) (b Loc) (T (Set Int)))
            (and (= S (set.insert d T)) (set.all (lambda ((e Int)) (< d e)) T)
                 (sep (pto a (node d b)) (sorted b T))))))
    (declare-const x Loc) (declare-const y Loc) (declare-const k Int) (declare-const S (Set Int))
    (define-fun pushed () Bool (sep (pto y (node k x)) (sorted x S)))
    (check-entail (and (< (set.singleton k) S) pushed) (sorted y (set.insert k S)))
    (check-entail (and (<= (set.singleton k) S) pushed) (sorted y (set.insert k S)))`);

  expect(printed).toEqual(["valid", "invalid"]);
});

test("a universe that no assertion mentions includes the declared sets", async () => {
  const printed = await responses(`${DECLARATIONS} (assert (set.member 1 A)) (check-sat)
    (get-value ((set.member 1 (as set.universe (Set Int)))))`);
  expect(printed.join(" ")).toMatch(/^sat .* true\)\)$/);
});
