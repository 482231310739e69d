; Distinct members need room between their bounds; copies do not.
(declare-const B (Bag Int))
(declare-const C (Bag Int))
(declare-const high Int)
(assert (< (bag 10 1) B))
(assert (< B (bag high 1)))
(push)
(assert (= high 12))
(assert (= (bag.card B) 500))
(check-sat)
; EXPECT: sat
(get-value (B))
; EXPECT: ((B (bag 11 500)))
(assert (< B C))
(assert (< C (bag high 1)))
(assert (> (bag.card C) 0))
(check-sat)
; EXPECT: unsat
(pop)
(assert (= (bag.card (bag.setof B)) 40))
(check-sat-assuming ((= high 51)))
; EXPECT: sat
(check-sat-assuming ((= high 50)))
; EXPECT: unsat
