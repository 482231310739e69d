(declare-const A (Bag String))
(declare-const B (Bag String))
(declare-const C (Bag String))
(push)
; Distributivity does not follow from the sizes of the operands: it takes generated lemmas.
(assert (distinct (bag.card (bag.union_max A (bag.inter_min B C)))
                  (bag.card (bag.inter_min (bag.union_max A B) (bag.union_max A C)))))
(check-sat)
; EXPECT: unsat
(pop)
(push)
(assert (= (bag.card (bag.union_disjoint A A)) 7))
(check-sat)
; EXPECT: unsat
(pop)
(assert (= (bag.card (bag.setof A)) 320001))
(assert (= (bag.card A) 1000000))
(check-sat)
; EXPECT: sat
