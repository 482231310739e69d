; Quantifiers inside formulas.
(declare-sort Loc 0)
(declare-heap (Loc Loc))
(declare-const x Loc)
(declare-const y Loc)

; Allocated, in both polarities.
(push 1)
(assert (exists ((v Loc)) (sep (pto x v) true)))
(assert (not (exists ((v Loc)) (sep (pto y v) true))))
(check-sat)
; EXPECT: sat
(pop 1)

; The wand says the same.
(push 1)
(assert (distinct x nil))
(assert (xor (exists ((v Loc)) (sep (pto x v) true)) (wand (pto x x) false)))
(check-sat)
; EXPECT: unsat
(pop 1)

; Each part of a split has its own witness.
(push 1)
(assert (let ((cell (exists ((a Loc)) (pto a a)))) (sep cell cell)))
(assert (not (sep (not sep.emp) (not sep.emp) (not sep.emp))))
(check-sat)
; EXPECT: sat
(pop 1)

; No pointer dangles.
(push 1)
(assert (sep (pto x y) true))
(assert (distinct x y))
(assert (forall ((a Loc) (b Loc)) (=> (sep (pto a b) true) (exists ((v Loc)) (sep (pto b v) true)))))
(check-sat)
; EXPECT: sat
(pop 1)

; A heap with no allocated location is empty.
(push 1)
(assert (not sep.emp))
(assert (forall ((a Loc)) (not (exists ((v Loc)) (sep (pto a v) true)))))
(check-sat)
; EXPECT: unsat
(pop 1)
