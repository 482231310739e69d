; A binary tree whose leaves, and no other nodes, also form a list.
(declare-sort Loc 0)
(declare-datatypes ((Sons 0) (Next 0))
  (((leaf) (fork (left Loc) (right Loc)))
   ((last) (link (next Loc)))))
(declare-heap (Loc Sons) (Loc Next))

(define-fun-rec tree ((x Loc) (Leaves (Set Loc))) Bool
  (or (and (= Leaves (set.singleton x)) (pto x leaf))
      (exists ((l Loc) (r Loc) (L (Set Loc)) (R (Set Loc)))
        (and (= Leaves (set.union L R))
             (sep (pto x (fork l r)) (tree l L) (tree r R))))))

(define-fun-rec list ((x Loc) (Cells (Set Loc))) Bool
  (or (and (= Cells (set.singleton x)) (pto x last))
      (exists ((y Loc) (Rest (Set Loc)))
        (and (= Cells (set.insert x Rest))
             (sep (pto x (link y)) (list y Rest))))))

(declare-const root Loc)
(declare-const first Loc)
(declare-const S (Set Loc))
(assert (wsep (tree root S) (list first S)))
(assert (= (set.card S) 3))
(check-sat) ; ⇒ sat
(get-info :evidence) ; ⇒ (:evidence model)

; The list can start at the root only if the root is the one leaf.
(assert (= first root))
(check-sat) ; ⇒ unsat
