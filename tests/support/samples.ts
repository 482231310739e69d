// A script in each dialect. Each has names in several scripts, quotes that span lines, and a mistake,
// whose place must not depend on how the file was saved.

const LISTS = `(declare-sort Loc 0)
(declare-datatypes ((Node 0)) (((node (|nächster| Loc)))))
(declare-heap (Loc Node))
(define-fun-rec |сегмент| ((from Loc) (to Loc)) Bool
  (or (and (= from to) (_ emp Loc Node))
      (exists ((u Loc)) (and (distinct from to) (sep (pto from (node u)) (|сегмент| u to))))))
(declare-const |頭| Loc)
(declare-const |two
lines| Loc)`;

export const SAMPLES = {
  "SL-COMP": {
    script: `; déjà vu (
(set-logic QF_SHLS)
(set-info :source |Zoë,
 of nowhere|)
${LISTS}
(assert (sep (pto |頭| (node |two
lines|)) (|сегмент| |two
lines| (as nil Loc))))
(assert oops)
(check-sat)
(get-model)
(assert (not (|сегмент| |頭| (as nil Loc))))
(check-sat) ; voilà
`,
    verdicts: ["sat", "unsat"],
  },
  cvc5: {
    script: `(set-logic QF_ALL) ; "señal
(declare-heap (Int String))
(declare-const |𝔸| Int)
(declare-const |שלום| String)
(assert (and (= |𝔸| 7) (pto |𝔸| |שלום|) (not sep.emp)))
(assert (= |שלום| "a
b"))
  (assert oops)
(check-sat)
(get-value (|𝔸| ; à la ligne
  |שלום|))
(assert (= |𝔸| (as sep.nil Int)))
(check-sat)
`,
    verdicts: ["sat", "unsat"],
  },
  "the 2014 dialect": {
    script: `(set-logic QF_S) ; Ångström
(set-info :version 2014-05-31)
(declare-sort Node 0)
(declare-fun |σύνδεσμος| () (Field Node Node))
(define-fun chain ((?from Node) (?to Node)) Space
  (tospace (or (= ?from ?to) ; où
    (exists ((?n Node))
      (and (distinct ?from ?to)
           (tobool (ssep (pto ?from (ref |σύνδεσμος| ?n)) (chain ?n ?to))))))))
(declare-fun a () Node)
(declare-fun part () SetLoc)
(assert (tobool (pto a (ref |σύνδεσμος| nil))))
(assert oops)
(check-sat)
(get-model)
(assert (not (tobool (index part (chain a nil)))))
(check-sat)
`,
    verdicts: ["sat", "unsat"],
  },
  "bags and sets": {
    script: `; ½ of ±1
(declare-const |थैला| BagInt)
(declare-const |集合| (Set Int))
(assert (= |थैला| (bagsum (bag 1) (bagn 2 3))))
(assert (= |集合|
  (set.singleton (bagmax oops))))
(assert (= |集合| (set.singleton (bag.card |थैला|))))
(check-sat)
(get-model)
(assert (set.member 3 |集合|))
(check-sat)
`,
    verdicts: ["sat", "unsat"],
  },
  "commands for verifiers": {
    script: `${LISTS} ; ÿþ
(check-entail (pto |頭| (node (as nil Loc))) (|сегмент| |頭| (as nil Loc)))
(check-entail oops true)
(get-frame |Rahmen ß| (sep (pto |頭| (node |頭|)) (|сегмент| |two
lines| |頭|)) (pto |頭| (node |頭|)))
(prove-lemma |léger| ((a Loc)) (|сегмент| a a) (pto a (node a)))
`,
    verdicts: ["valid", "invalid"],
  },
};

/** A problem that is proved by induction, and prints its proof. */
export const PROVED = `; côté
(declare-sort Loc 0)
(declare-heap (Loc Loc))
(define-fun-rec |путь| ((from Loc) (to Loc) (n Int)) Bool
  (or (and (= from to) (= n 0) sep.emp)
      (exists ((u Loc)) (sep (pto from u) (|путь| u to (- n 1))))))
(declare-const |頭| Loc) (declare-const |two
lines| Loc) (declare-const m Int) (declare-const n Int)
(assert (sep (|путь| |頭| |two
lines| m) (|путь| |two
lines| |頭| n)))
(assert (not (|путь| |頭| |頭| (+ m n))))
(check-sat)
(get-proof)
`;
