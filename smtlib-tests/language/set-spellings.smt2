; CVC4's and z3's names for the operators on sets. On sets, subset is not strict.
(declare-const S (Set Int))
(declare-const T (FiniteSet Int))
(assert (= S (insert 1 2 (singleton 3))))
(assert (= T (set.difference (set.range 1 4) (setminus (singleton 4) (as emptyset (Set Int))))))
(check-sat-assuming ((subset S T) (member 2 (intersection S T)) (= (set.size (union S T)) 3)))
; EXPECT: sat
(check-sat-assuming ((or (set.in 4 T) (distinct (card (set.intersect S T)) 3))))
; EXPECT: unsat
; Tuples need no cvc5.
(declare-const R (Relation Int Bool))
(declare-const t (Tuple Int Bool))
(assert (= R (set.singleton (tuple 1 true))))
(assert (set.member t R))
(check-sat)
; EXPECT: sat
(get-value (t ((_ tuple.select 0) t) ((_ tuple.project 1) ((_ tuple.update 1) t false))))
; MATCH: ^\(\(t \(tuple 1 true\)\) .* 1\) .* \(tuple false\)\)\)$
