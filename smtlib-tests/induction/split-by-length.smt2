; A list of a million cells is split without being unrolled.
(declare-sort Loc 0)
(declare-heap (Loc Loc))
(define-fun-rec run ((length Int) (to Loc) (from Loc)) Bool
  (or (exists ((next Loc)) (sep (run (- length 1) to next) (pto from next)))
      (and (= from to) (= length 0) sep.emp)))
(declare-const x Loc)
(declare-const y Loc)
(assert (run 1000000 y x))
(assert (not (exists ((u Loc) (v Loc) (n Int)) (sep (run n u x) (pto u v) (run 250000 y v)))))
(check-sat)
; EXPECT: unsat
(get-info :evidence)
; EXPECT: (:evidence proof)
