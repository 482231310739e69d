; Levels that are pushed together may be popped one by one, and take their declarations along.
(declare-const n Int)
(assert (> n 0))
(push 3)
(declare-const m Int)
(assert (= (+ n m) m))
(check-sat)
; EXPECT: unsat
(pop 1)
(get-info :assertion-stack-levels)
; EXPECT: (:assertion-stack-levels 2)
(check-sat)
; EXPECT: sat
(assert (= m 1))
; MATCH: ^\(error "line 14 column 12: .*\bm\b
(pop 3)
; EXPECT: (error "line 16 column 1: cannot pop 3 with 2 pushed")
(get-assertions)
; EXPECT: ((> n 0))
(reset-assertions)
(get-info :assertion-stack-levels)
; EXPECT: (:assertion-stack-levels 0)
(declare-const n Bool)
(check-sat-assuming (n (not n)))
; EXPECT: unsat
(check-sat)
; EXPECT: sat
