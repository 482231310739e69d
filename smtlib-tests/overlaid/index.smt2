; `index` names all that a formula allocates, with or without set parameters.
(declare-sort Loc 0)
(declare-datatypes ((Red 0) (Blue 0)) (((red (red.next Loc))) ((blue (blue.next Loc)))))
(declare-heap (Loc Red) (Loc Blue))
(declare-const a Loc)
(declare-const b Loc)
(declare-const c Loc)
(declare-const A (Set Loc))
(declare-const B (Set Loc))
(define-fun-rec pairs ((x Loc) (y Loc)) Bool
  (ite (= x y) sep.emp
    (exists ((u Loc) (v Loc)) (and (distinct u y) (sep (pto x (red u)) (pto u (red v)) (pairs v y))))))
(define-fun-rec blues ((x Loc) (y Loc)) Bool
  (or (pto x (blue y)) (exists ((u Loc)) (sep (pto x (blue u)) (blues u y)))))
(define-fun-rec both ((x Loc)) Bool (wsep (pairs x (as nil Loc)) (blues x x)))

; Two lists over the same six cells.
(push 1)
(assert (wsep (index A (pairs a b)) (index A (blues c c))))
(assert (= (set.card A) 6))
(check-sat)
; EXPECT: sat
(get-info :evidence)
; EXPECT: (:evidence model)
(pop 1)

; The red one has an even length.
(push 1)
(assert (wsep (index A (pairs a b)) (index A (blues c c))))
(assert (= (set.card A) 7))
(check-sat)
; EXPECT: unsat
(pop 1)

; No red cell is the end of its list.
(push 1)
(assert (index A (pairs a b)))
(assert (set.member b A))
(check-sat)
; EXPECT: unsat
(pop 1)

; A blue cell may be.
(push 1)
(assert (index A (blues a b)))
(assert (set.member b A))
(assert (distinct a b))
(check-sat)
; EXPECT: sat
(get-info :evidence)
; EXPECT: (:evidence model)
(pop 1)

; Only the branch that holds counts.
(push 1)
(assert (index A (or (pto a (red a)) (pto b (blue b)))))
(assert (= (set.card A) 2))
(check-sat)
; EXPECT: unsat
(pop 1)

; `true` may allocate anything.
(push 1)
(assert (index A (sep (pto a (red a)) true)))
(assert (= (set.card A) 3))
(check-sat)
; EXPECT: sat
(get-info :evidence)
; EXPECT: (:evidence model)
(pop 1)

; But not nil.
(push 1)
(assert (index A true))
(assert (set.member (as nil Loc) A))
(check-sat)
; EXPECT: unsat
(pop 1)

; A predicate that does not call itself may overlay others.
(push 1)
(assert (index A (both a)))
(assert (= (set.card A) 3))
(check-sat)
; EXPECT: sat
(get-info :evidence)
; EXPECT: (:evidence model)
(pop 1)
