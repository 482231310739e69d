(declare-sort Loc 0)
(declare-const S (Set Loc))
(declare-const T (Set Loc))
(assert (set.subset S T))
(assert (= (set.card S) 320001))
(assert ((_ divisible 2) (set.card T)))
; A quantifier over integers does not bound the sort of the members.
(declare-fun weight (Int) Int)
(assert (forall ((i Int)) (>= (weight i) 0)))
(check-sat)
; EXPECT: sat
(get-info :evidence)
; EXPECT: (:evidence procedure)
(assert (exists ((k Int)) (= (set.card (set.minus T S)) (* 2 k))))
(check-sat)
; EXPECT: unsat
