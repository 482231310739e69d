; Two list segments make one, and their lengths add up.
(declare-sort Loc 0)
(declare-datatype Node ((node (next Loc))))
(declare-heap (Loc Node))

(define-fun-rec segment ((from Loc) (to Loc) (length Int)) Bool
  (or (and (= from to) (= length 0) sep.emp)
      (exists ((second Loc))
        (sep (pto from (node second)) (segment second to (- length 1))))))

(declare-const x Loc)
(declare-const y Loc)
(declare-const z Loc)
(declare-const m Int)
(declare-const n Int)

(assert (sep (segment x y m) (segment y z n)))
(assert (not (segment x z (+ m n))))
(check-sat)
(get-info :evidence)
(get-proof)
