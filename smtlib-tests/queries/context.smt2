; The commands see the pure assertions and not the spatial ones, and leave the stack as it is.
(declare-heap (Int Int))
(declare-const p Int)
(declare-const q Int)
(declare-const v Int)
(assert (pto p 1))
(assert (pto p 2))
(assert (> v 6))
(check-entail (pto q v) (pto q 7))
; EXPECT: invalid
(get-info :evidence)
; EXPECT: (:evidence model)
(push 1)
(assert (< v 8))
(check-entail (pto q v) (pto q 7))
; EXPECT: valid
(pop 1)
(prove-lemma swap ((a Int) (b Int)) (sep (pto a b) (pto b a)) (sep (pto b a) (pto a b)))
; EXPECT: valid
(get-frame F (sep (pto p v) (pto q 0)) (exists ((w Int)) (pto p w)))
; EXPECT: (define-fun F ((w Int)) Bool (and (= w v) (pto q 0)))
(get-frame-next)
; EXPECT: fail
(check-sat)
; EXPECT: unsat
