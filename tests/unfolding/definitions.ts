// Predicates with data, as verifiers write them.
const DECLARATIONS = `
  (declare-sort Loc 0)
  (declare-datatypes ((Node 0)) (((node (left Loc) (right Loc) (key Int)))))
  (declare-heap (Loc Node))
  (define-fun null () Loc (as nil Loc))
  (declare-const x Loc) (declare-const y Loc)
  (declare-const n Int) (declare-const h Int) (declare-const k Int)
  (declare-const B (Bag Int)) (declare-const C (Bag Int))`;

export const DEFINITIONS = `${DECLARATIONS}
  (define-fun-rec segment ((x Loc) (y Loc) (n Int)) Bool
    (or (and (= x y) (= n 0) sep.emp)
        (exists ((u Loc) (d Int)) (sep (pto x (node u null d)) (segment u y (- n 1))))))
  (define-fun-rec pairs ((x Loc) (n Int) (k Int)) Bool
    (or (and (= x null) (= n 1) (= k 0) sep.emp)
        (exists ((u Loc)) (sep (pto x (node u null 0)) (pairs u (- n 2) (- k 6))))))
  (define-fun-rec sorted ((x Loc) (n Int) (low Int) (high Int)) Bool
    (or (and (= x null) (= n 0) (<= low high) sep.emp)
        (exists ((u Loc) (d Int))
          (and (< low d) (sep (pto x (node u null d)) (sorted u (- n 1) d high))))))
  (define-fun-rec tree ((x Loc) (n Int) (h Int)) Bool
    (or (and (= x null) (= n 0) (= h 0) sep.emp)
        (exists ((l Loc) (r Loc) (a Int) (b Int) (c Int) (d Int))
          (and (= n (+ a b 1)) (= h (+ 1 (max c d)))
               (sep (pto x (node l r 0)) (tree l a c) (tree r b d))))))
  (define-fun-rec balanced ((x Loc) (n Int) (h Int)) Bool
    (or (and (= x null) (= n 0) (= h 0) sep.emp)
        (exists ((l Loc) (r Loc) (a Int) (b Int) (c Int) (d Int))
          (and (= n (+ a b 1)) (= h (+ 1 (max c d))) (<= (- 1) (- c d) 1)
               (sep (pto x (node l r (- c d))) (balanced l a c) (balanced r b d))))))
  (define-fun-rec avl ((x Loc) (B (Bag Int)) (h Int)) Bool
    (or (and (= x null) (= B (as bag.empty (Bag Int))) (= h 0) sep.emp)
        (exists ((l Loc) (r Loc) (L (Bag Int)) (R (Bag Int)) (c Int) (d Int) (v Int))
          (and (= B (bag.union_disjoint L (bag v 1) R)) (< L (bag v 1)) (< (bag v 1) R)
               (= h (+ 1 (max c d))) (<= (- 1) (- c d) 1)
               (sep (pto x (node l r v)) (avl l L c) (avl r R d))))))
  (define-fun-rec keys ((x Loc) (y Loc) (B (Bag Int)) (C (Bag Int)) (n Int)) Bool
    (or (and (= x y) (= B C) (= n 0) sep.emp)
        (exists ((u Loc) (d Int) (D (Bag Int)))
          (and (= B (bag.union_disjoint (bag d 1) D))
               (sep (pto x (node u null d)) (keys u y D C (- n 1)))))))`;
