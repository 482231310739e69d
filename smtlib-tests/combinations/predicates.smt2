; Several views of one heap, with predicates that are not segments.
(declare-sort Loc 0)
(declare-datatypes ((Cell 0)) (((fork (left Loc) (right Loc)) (node (next Loc)))))
(declare-heap (Loc Cell))
(define-fun-rec tree ((x Loc)) Bool
  (or (and (= x (as nil Loc)) sep.emp)
      (exists ((l Loc) (r Loc)) (sep (pto x (fork l r)) (tree l) (tree r)))))
(define-fun-rec spine ((x Loc)) Bool
  (or (and (= x (as nil Loc)) sep.emp)
      (exists ((r Loc)) (sep (pto x (fork (as nil Loc) r)) (spine r)))))
(define-fun-rec list ((x Loc)) Bool
  (or (and (= x (as nil Loc)) sep.emp) (exists ((u Loc)) (sep (pto x (node u)) (list u)))))
(declare-const a Loc)
(declare-const b Loc)

; A model of one side that fits the other.
; EXPECT: sat
(check-sat-assuming ((tree a) (spine b) (distinct a (as nil Loc))))

; Unfolding shows that the cells differ.
; EXPECT: unsat
(check-sat-assuming ((tree a) (list b) (not sep.emp)))

; A tree has one root.
; EXPECT: unsat
(check-sat-assuming ((tree a) (tree b) (distinct a b)))

; Each case is an entailment.
; EXPECT: unsat
(check-sat-assuming ((or (and (spine a) (not (tree a))) (and (list a) (tree a) (distinct a (as nil Loc))))))
; EXPECT: unsat
(check-sat-assuming ((xor (spine a) (tree a)) (=> (tree a) (spine a))))
; EXPECT: sat
(check-sat-assuming ((xor (spine a) (tree a)) (=> (spine a) (tree a))))
