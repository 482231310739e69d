// The predicates and constants that these tests share.
export const LISTS = `
(declare-sort Loc 0)
(declare-datatypes ((Cell 0)) (((node (next Loc)))))
(declare-heap (Loc Cell))
(define-fun-rec ls ((a Loc) (b Loc)) Bool
  (or (and (= a b) emp) (exists ((c Loc)) (and (distinct a b) (sep (pto a (node c)) (ls c b))))))
(define-fun-rec seg ((a Loc) (b Loc) (i Int)) Bool
  (or (and (= a b) (= i 0) emp) (exists ((c Loc)) (sep (pto a (node c)) (seg c b (- i 1))))))
(declare-const x Loc) (declare-const y Loc) (declare-const z Loc) (declare-const n Int)`;

export const TREES = `
(declare-sort Loc 0)
(declare-datatypes ((Cell 0)) (((node (left Loc) (right Loc) (key Int)))))
(declare-heap (Loc Cell))
(define-fun-rec bst ((a Loc) (S BagInt)) Bool
  (or (and (= a nil) (= S emptybag) emp)
      (exists ((l Loc) (r Loc) (k Int) (L BagInt) (R BagInt))
        (and (= S (bagsum (bag k) L R)) (< L (bag k)) (< (bag k) R)
             (sep (pto a (node l r k)) (bst l L) (bst r R))))))
(define-fun-rec dll ((h Loc) (p Loc) (t Loc) (f Loc)) Bool
  (or (and (= h f) (= p t) emp)
      (exists ((u Loc) (k Int))
        (and (distinct h f) (distinct p t) (sep (pto h (node u p k)) (dll u h t f))))))
(declare-const x Loc) (declare-const y Loc) (declare-const z Loc)
(declare-const n Int) (declare-const A BagInt) (declare-const B BagInt)`;

const layer = (name, cell) => `
(define-fun-rec ${name} ((a Loc) (S (Set Loc))) Bool
  (or (and (= a nil) (= S (as set.empty (Set Loc))) emp)
      (exists ((c Loc) (T (Set Loc)))
        (and (= S (set.union (set.singleton a) T)) (sep (pto a (${cell} c)) (${name} c T))))))`;

export const OVERLAYS = `
(declare-sort Loc 0)
(declare-datatypes ((Up 0) (Down 0)) (((up (above Loc))) ((down (below Loc)))))
(declare-heap (Loc Up) (Loc Down))
${layer("ups", "up")} ${layer("downs", "down")}
(declare-const x Loc) (declare-const y Loc) (declare-const A (Set Loc))`;
