; Entailments between predicates with lengths. The lemmas are found on the way.
(declare-sort Loc 0)
(declare-datatypes ((Cell 0)) (((node (next Loc) (previous Loc)))))
(declare-heap (Loc Cell))

; The same doubly-linked list, defined from its first cell and from its last.
(define-fun-rec forwards ((first Loc) (before Loc) (last Loc) (after Loc) (n Int)) Bool
  (or (and (= first last) (= n 1) (pto first (node after before)))
      (exists ((second Loc))
        (sep (pto first (node second before)) (forwards second first last after (- n 1))))))
(define-fun-rec backwards ((first Loc) (before Loc) (last Loc) (after Loc) (n Int)) Bool
  (or (and (= first last) (= n 1) (pto first (node after before)))
      (exists ((penult Loc))
        (sep (pto last (node after penult)) (backwards first before penult last (- n 1))))))

(declare-const head Loc)
(declare-const tail Loc)
(assert (forwards head (as nil Loc) tail (as nil Loc) 500))
(check-sat) ; sat

(push 1)
(assert (not (exists ((left Loc) (right Loc))
  (sep (backwards head (as nil Loc) left right 200) (forwards right left tail (as nil Loc) 300)))))
(check-sat) ; unsat
(get-info :evidence) ; (:evidence proof)
(pop 1)
