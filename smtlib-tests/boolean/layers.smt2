; Only wsep can divide a location.
(declare-sort Loc 0)
(declare-heap (Loc Int) (Loc Bool))
(declare-const x Loc)
(declare-const y Loc)

; One unnamed location with both layers.
(push 1)
(assert (wsep (not sep.emp) (not sep.emp)))
(assert (not (sep (not sep.emp) (not sep.emp))))
(check-sat)
; EXPECT: sat
(pop 1)

; It has no third layer.
(push 1)
(assert (wsep (not sep.emp) (not sep.emp) (not sep.emp)))
(assert (not (sep (not sep.emp) (not sep.emp))))
(check-sat)
; EXPECT: unsat
(pop 1)

; A wand cannot add a layer to an allocated location.
(push 1)
(assert (pto x 1))
(assert (not (wand (pto x true) false)))
(check-sat)
; EXPECT: unsat
(pop 1)
