; A location sort is infinite, though a backend would let it be finite.
(declare-sort Loc 0)
(declare-heap (Loc Int))
(declare-const x Loc)
(declare-const S (Set Loc))
(assert (distinct x (as nil Loc)))
(check-sat)
; EXPECT: sat
(get-value ((= x (as nil Loc)) (_ emp Loc Int) (set.card S)))
; EXPECT: (((= x (as nil Loc)) false) ((_ emp Loc Int) true) ((set.card S) 0))
(get-model)
; MATCH: \(define-fun x \(\) Loc .*\(heap sep.emp \(= \(as nil Loc\)
(push 1)
(assert (forall ((y Loc)) (or (= y x) (= y (as nil Loc)))))
(check-sat)
; EXPECT: unsat
(pop 1)
(assert (forall ((y Loc)) (exists ((z Loc)) (and (distinct z x) (distinct z y)))))
(check-sat)
; EXPECT: sat
