(declare-sort Loc 0)
(declare-datatypes ((Node 0)) (((node (left Loc) (right Loc) (key Int)))))
(declare-heap (Loc Node))
(define-fun-rec avl ((x Loc) (size Int) (height Int) (low Int) (high Int)) Bool
  (or (and (= x (as nil Loc)) (= size 0) (= height 0) sep.emp)
      (exists ((l Loc) (r Loc) (k Int) (m Int) (n Int) (g Int) (h Int))
        (and (<= low k high) (= size (+ m n 1)) (= height (+ 1 (max g h))) (<= (- 1) (- g h) 1)
             (sep (pto x (node l r k)) (avl l m g low (- k 1)) (avl r n h (+ k 1) high))))))
(declare-const root Loc)
(declare-const size Int)
(declare-const height Int)

; No tree is higher than it is large. The invariant says so, for all sizes.
(push 1)
(assert (avl root size height 0 size))
(assert (> height size))
(check-sat)
; EXPECT: unsat
(pop 1)

; The sparsest AVL tree of height 4 has seven keys,
(push 1)
(assert (avl root size 4 1 7))
(check-sat)
; EXPECT: sat
(get-value (size))
; EXPECT: ((size 7))
(get-info :evidence)
; EXPECT: (:evidence model)
(pop 1)

; so six do not do. Every branch of the unfolding is closed.
(assert (avl root size 4 1 6))
(check-sat)
; EXPECT: unsat
