; Allocation and references in a doubly-linked segment.
(declare-sort Loc 0)
(declare-datatypes ((Cell 0)) (((pair (forward Loc) (back Loc)))))
(declare-heap (Loc Cell))
(define-fun-rec doubly ((x Loc) (end Loc) (before Loc)) Bool
  (or (and (= x end) sep.emp)
      (exists ((u Loc)) (sep (pto x (pair u before)) (doubly u end x)))))
(define-fun allocated ((x Loc)) Bool (exists ((c Cell)) (sep (pto x c) true)))
(define-fun referenced ((x Loc)) Bool
  (exists ((a Loc) (b Loc)) (or (sep (pto a (pair x b)) true) (sep (pto a (pair b x)) true))))
(define-fun linked-back () Bool
  (forall ((a Loc) (b Loc) (c Loc) (d Loc) (e Loc))
    (=> (sep (pto a (pair b c)) (pto b (pair d e)) true) (= e a))))
(declare-const x Loc)
(declare-const y Loc)
(declare-const z Loc)
(assert (doubly x y z))

; The segment may end inside itself, at a cell that points back elsewhere.
; EXPECT: sat
(check-sat-assuming ((not linked-back)))
; EXPECT: unsat
(check-sat-assuming ((not linked-back) (not (allocated y))))

; Only the two ends dangle.
; EXPECT: unsat
(check-sat-assuming ((not (forall ((a Loc)) (=> (referenced a) (or (allocated a) (= a y) (= a z)))))))
; EXPECT: sat
(check-sat-assuming ((not (forall ((a Loc)) (=> (referenced a) (or (allocated a) (= a y)))))))

; An existential may be shared by the cells along a path.
; EXPECT: unsat
(check-sat-assuming ((distinct x y)
  (not (sep (pto x (pair y z)) true))
  (not (exists ((u Loc) (v Loc)) (sep (pto x (pair u z)) (pto u (pair v x)) true)))))
