; One layer holds a bare location, the other a record.
(declare-sort Loc 0)
(declare-datatypes ((Back 0)) (((back (previous Loc)))))
(declare-heap (Loc Loc) (Loc Back))
(define-fun-rec ls ((x Loc) (y Loc)) Bool
  (ite (= x y) sep.emp (exists ((u Loc)) (sep (pto x u) (ls u y)))))
(declare-const a Loc)
(declare-const b Loc)

; A cell of the segment's layer.
(push 1)
(assert (pto a b))
(assert (distinct a b))
(assert (not (ls a b)))
(check-sat)
; EXPECT: unsat
(pop 1)

; A cell of the other layer.
(push 1)
(assert (pto a (back b)))
(assert (distinct a b))
(assert (not (ls a b)))
(check-sat)
; EXPECT: sat
(pop 1)

; sep keeps locations apart, whatever their layers.
(push 1)
(assert (sep (pto a (back b)) (ls a b)))
(assert (distinct a b))
(check-sat)
; EXPECT: unsat
(pop 1)
