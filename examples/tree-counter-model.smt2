; Not every tree leans to the left.
(declare-sort Loc 0)
(declare-datatypes ((Cell 0)) (((fork (left Loc) (right Loc)))))
(declare-heap (Loc Cell))

(define-fun-rec tree ((root Loc)) Bool
  (or (and (= root (as nil Loc)) (_ emp Loc Cell))
      (exists ((l Loc) (r Loc)) (sep (pto root (fork l r)) (tree l) (tree r)))))
(define-fun-rec leaning ((root Loc)) Bool
  (or (and (= root (as nil Loc)) (_ emp Loc Cell))
      (exists ((l Loc)) (sep (pto root (fork l (as nil Loc))) (leaning l)))))

(declare-const root Loc)
(assert (tree root))
(assert (not (leaning root)))
(check-sat) ; sat
