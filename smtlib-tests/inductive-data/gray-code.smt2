; Three locations as the bits of a Gray code, where nil is 0. Each step allocates a cell.
(declare-sort Loc 0)
(declare-heap (Loc Loc))
(define-fun on ((x Loc)) Bool (distinct x (as nil Loc)))
(define-fun-rec gray ((list Loc) (a Loc) (b Loc) (c Loc)) Bool
  (or (and (not (on list)) (not (on a)) (not (on b)) (not (on c)) sep.emp)
      (exists ((rest Loc) (p Loc) (q Loc) (r Loc))
        (and (ite (xor (on p) (on q) (on r))
                  (ite (on p)
                       (and (= a p) (xor (on b) (on q)) (= c r))
                       (and (= a p) (= b q) (on c) (not (on r))))
                  (and (xor (on a) (on p)) (= b q) (= c r)))
             (sep (pto list rest) (gray rest p q r))))))
(declare-const list Loc)
(declare-const last Loc)

; The last code is reached,
(assert (on last))
(push 1)
(assert (gray list (as nil Loc) (as nil Loc) last))
(check-sat)
; EXPECT: sat
(pop 1)

; but not without a cell at the head of the list.
(assert (sep (pto list list) (gray list (as nil Loc) (as nil Loc) last)))
(check-sat)
; EXPECT: unsat
