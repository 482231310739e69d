(declare-sort U 0)
(declare-const S (Set U))
(push)
(assert (not (forall ((T (Set U))) (<= (set.card (set.inter S T)) (set.card T)))))
(check-sat)
; EXPECT: unsat
(pop)
(push)
; The sort has one value, so a model with two members would be wrong.
(assert (forall ((x U) (y U)) (= x y)))
(assert (= (set.card S) 2))
(check-sat)
; EXPECT: unsat
(pop)
(assert (forall ((x U)) (not (set.member x S))))
(assert (= (set.card S) 1))
(check-sat)
; EXPECT: unsat
