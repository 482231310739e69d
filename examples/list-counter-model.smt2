; Two acyclic segments need not make one: the second may end inside the first.
(declare-sort Loc 0)
(declare-datatypes ((Cell 0)) (((node (next Loc)))))
(declare-heap (Loc Cell))

(define-fun-rec segment ((from Loc) (to Loc)) Bool
  (or (and (= from to) (_ emp Loc Cell))
      (exists ((second Loc))
        (and (distinct from to) (sep (pto from (node second)) (segment second to))))))

(declare-const x Loc)
(declare-const y Loc)
(declare-const z Loc)

(assert (sep (segment x y) (segment y z)))
(assert (not (segment x z)))

(check-sat)
(get-model)
