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

; The first segment may pass through c.
(push 1)
(assert (sep (ls a b) (ls b c)))
(assert (not (ls a c)))
(check-sat)
; EXPECT: sat
(pop 1)

; It cannot if c is nil.
(push 1)
(assert (sep (ls a b) (ls b c)))
(assert (= c (as nil Loc)))
(assert (not (ls a c)))
(check-sat)
; EXPECT: unsat
(pop 1)

; Nor if c is allocated elsewhere.
(push 1)
(assert (sep (ls a b) (ls b c) (pto c (node d))))
(assert (not (sep (ls a c) (pto c (node d)))))
(check-sat)
; EXPECT: unsat
(pop 1)

; A segment from c may be empty, and then c dangles.
(push 1)
(assert (sep (ls a b) (ls b c) (ls c d)))
(assert (not (sep (ls a c) (ls c d))))
(check-sat)
; EXPECT: sat
(pop 1)

; An open right side may stop where it first meets c.
(push 1)
(assert (sep (ls a b) (ls b c)))
(assert (not (sep (ls a c) true)))
(check-sat)
; EXPECT: unsat
(pop 1)
