; The weakest precondition of `[x] := y`, for the postcondition that x and y form a ring.
(declare-sort Loc 0)
(declare-heap (Loc Loc))
(declare-const x Loc)
(declare-const y Loc)
(declare-const old Loc)

(define-fun ring () Bool (sep (pto x y) (pto y x)))
(assert (not (sep (pto x old) (wand (pto x y) ring))))

(push 1)
(assert (sep (pto x old) (pto y x)))
(check-sat) ; unsat
(pop 1)

(assert (sep (pto x old) (or (pto y x) (pto y y))))
(check-sat) ; sat
