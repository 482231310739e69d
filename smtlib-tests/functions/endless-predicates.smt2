; A Boolean recursion that does not end is a least fixed point, and invariants show where it fails.
(declare-sort Loc 0)
(declare-heap (Loc Loc))
(define-fun-rec triple ((n Int)) Bool (or (= n 0) (triple (- n 3))))
(define-fun-rec near ((n Int)) Bool (or (= n 1) (near (- n 4)) (near (+ n 4))))
(check-sat-assuming ((not (triple 7))))
; EXPECT: sat
(check-sat-assuming ((not (triple 6))))
; EXPECT: unsat
(check-sat-assuming ((not (near 3))))
; EXPECT: sat
