; A wand ranges over the values that a sort has, and no others.
(declare-sort Loc 0)
(declare-datatype Colour ((red) (black)))
(declare-heap (Loc Colour) (Loc (_ BitVec 5)))
(declare-const c Colour)
(declare-const d Colour)
(declare-const x Loc)
(declare-const y Loc)

; Two colours that differ are all the colours.
(push 1)
(assert (distinct c d))
(assert (exists ((e Colour)) (pto x e)))
(assert (not (pto x c)))
(assert (not (pto x d)))
(check-sat)
; EXPECT: unsat
(pop 1)

; No extension has a third colour.
(push 1)
(assert sep.emp)
(assert (distinct c d))
(assert (not (wand (and (not (pto x c)) (not (pto x d))) (not (and (pto x red) (not (pto y red)))))))
(check-sat)
; EXPECT: unsat
(pop 1)

; Bit-vectors are left to the backend.
(push 1)
(assert (sep (pto x #b00111) true))
(assert (not (exists ((v (_ BitVec 5))) (and (bvult v #b01000) (sep (pto x v) true)))))
(check-sat)
; EXPECT: unsat
(pop 1)
