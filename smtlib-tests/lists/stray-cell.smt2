; The counter-model's extra cell must avoid addresses that only the right side mentions.
(declare-heap (Int Int))
(declare-const x Int)
(push)
(assert (not (or (pto 0 0) (pto 1 0) (pto 2 0) (pto 3 0))))
(check-sat)
; EXPECT: sat
(pop)
(assert (= (as nil Int) 5))
(assert (not (pto x 0)))
(check-sat)
; EXPECT: sat
