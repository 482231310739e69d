; Only a location sort is known to be infinite. A sort of contents may have a single value.
(declare-sort Loc 0)
(declare-sort Data 0)
(declare-heap (Loc Data))
(declare-const x Loc)
(declare-const d Data)
(assert (and sep.emp (distinct x (as nil Loc))))

; These two hold if d is the only value.
(push 1)
(assert (forall ((v Data)) (wand (pto x v) (pto x d))))
(check-sat)
; EXPECT: sat
(pop 1)

(push 1)
(assert (forall ((v Data)) (= v d)))
(check-sat)
; EXPECT: sat
(pop 1)

; This one fails whatever the size of the sort.
(push 1)
(assert (forall ((v Data)) (wand (pto x v) (not (pto x d)))))
(check-sat)
; EXPECT: unsat
(pop 1)

(assert (not (forall ((v Data)) (wand (pto x v) (pto x d)))))
(check-sat)
; EXPECT: sat
