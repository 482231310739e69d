; A search has walked from the root to `at`, and now steps into its left subtree.
(declare-sort Loc 0)
(declare-datatype Node ((node (left Loc) (right Loc) (key Int))))
(declare-heap (Loc Node))
(define-fun joins ((all (Bag Int)) (low (Bag Int)) (k Int) (high (Bag Int))) Bool
  (and (= all (bag.union_disjoint low (bag k 1) high)) (< low (bag k 1)) (< (bag k 1) high)))
(define-fun-rec tree ((x Loc) (keys (Bag Int))) Bool
  (or (and (= x (as nil Loc)) (= keys (as bag.empty (Bag Int))) sep.emp)
      (exists ((l Loc) (r Loc) (k Int) (low (Bag Int)) (high (Bag Int)))
        (and (joins keys low k high) (sep (pto x (node l r k)) (tree l low) (tree r high))))))
(define-fun-rec around ((x Loc) (keys (Bag Int)) (hole Loc) (missing (Bag Int))) Bool
  (or (and (= x hole) (= keys missing) sep.emp)
      (exists ((l Loc) (r Loc) (k Int) (low (Bag Int)) (high (Bag Int)))
        (and (joins keys low k high)
             (sep (pto x (node l r k))
                  (or (sep (around l low hole missing) (tree r high))
                      (sep (tree l low) (around r high hole missing))))))))
(declare-const root Loc)
(declare-const at Loc)
(declare-const all (Bag Int))
(declare-const below (Bag Int))
(assert (and (distinct at (as nil Loc)) (sep (around root all at below) (tree at below))))
(push 1)
(assert (not (exists ((next Loc) (rest (Bag Int)))
  (and (distinct next at) (sep (around root all next rest) (tree next rest))))))
(check-sat)
; EXPECT: unsat
(get-info :evidence)
; EXPECT: (:evidence proof)
(pop 1)
(push 1)
(assert (not (tree root all)))
(check-sat)
; EXPECT: unsat
(pop 1)
(assert (not (tree root below)))
(check-sat)
; EXPECT: sat
