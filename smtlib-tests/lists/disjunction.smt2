(declare-sort Loc 0)
(declare-datatypes ((Node 0)) (((node (next Loc)))))
(declare-heap (Loc Node))
(define-fun-rec ls ((x Loc) (y Loc)) Bool
  (or (and (= x y) sep.emp)
      (exists ((u Loc)) (and (distinct x y) (sep (pto x (node u)) (ls u y))))))
(declare-const a Loc)
(declare-const b Loc)
(declare-const c Loc)
(declare-const d Loc)

; A heap that passes through c satisfies the second right side.
(push 1)
(assert (sep (ls a b) (pto b (node c))))
(assert (distinct a b c))
(assert (not (ls a c)))
(assert (not (sep (ls a c) (ls c b) (pto b (node c)))))
(check-sat)
; EXPECT: unsat
(pop 1)

; A heap that passes through c but not d satisfies neither.
(push 1)
(assert (sep (ls a b) (pto b (node c))))
(assert (not (ls a c)))
(assert (not (sep (ls a d) (ls d b) (pto b (node c)))))
(check-sat)
; EXPECT: sat
(pop 1)

; Each case of the left side has its own right side.
(push 1)
(assert (or (pto a (node b)) (ls c d)))
(assert (not (or (ls c d) (ls a b) (pto a (node a)))))
(check-sat)
; EXPECT: unsat
(pop 1)

; Only negations: some heap is neither empty nor a segment.
(push 1)
(assert (not sep.emp))
(assert (not (ls a b)))
(check-sat)
; EXPECT: sat
(pop 1)

; Every heap contains the empty segment.
(push 1)
(assert (not (sep (ls a a) true)))
(check-sat)
; EXPECT: unsat
(pop 1)

; Two segments from one place cannot both have a cell.
(push 1)
(assert (sep (ls a b) (ls a c)))
(assert (distinct a b))
(assert (distinct a c))
(check-sat)
; EXPECT: unsat
(pop 1)
