; Cells that no constant names.
(declare-sort Loc 0)
(declare-heap (Loc Loc))
(declare-const x Loc)
(declare-const y Loc)

; Three cells, but not four.
(push 1)
(assert (sep (not sep.emp) (not sep.emp) (not sep.emp)))
(assert (not (sep (not sep.emp) (not sep.emp) (not sep.emp) (not sep.emp))))
(check-sat)
; EXPECT: sat
(pop 1)

; If any two more cells make four, there are two already.
(push 1)
(assert (wand (sep (not sep.emp) (not sep.emp)) (sep (not sep.emp) (not sep.emp) (not sep.emp) (not sep.emp))))
(assert (not (sep (not sep.emp) (not sep.emp))))
(check-sat)
; EXPECT: unsat
(pop 1)

; There is always room for another cell.
(push 1)
(assert (wand (not sep.emp) false))
(check-sat)
; EXPECT: unsat
(pop 1)

; A wand shares no location with the heap, whatever the content.
(push 1)
(assert (pto x x))
(assert (not (wand (pto x y) false)))
(check-sat)
; EXPECT: unsat
(pop 1)
