; A doubly-linked list whose two pointers are layers of their own.
(declare-sort Loc 0)
(declare-datatypes ((Next 0) (Previous 0)) (((next (after Loc))) ((previous (before Loc)))))
(declare-heap (Loc Next) (Loc Previous))
(define-fun node ((x Loc) (p Loc) (n Loc)) Bool (wsep (pto x (next n)) (pto x (previous p))))
(define-fun-rec dll ((p Loc) (first Loc) (last Loc) (n Loc)) Bool
  (or (and (= first n) (= last p) sep.emp)
      (exists ((u Loc))
        (and (distinct first n) (distinct last p) (sep (node first p u) (dll first u last n))))))
(define-fun null () Loc (as nil Loc))
(declare-const a Loc)
(declare-const b Loc)
(declare-const c Loc)
(declare-const d Loc)
(declare-const e Loc)

(push 1)
(assert (sep (dll null a b c) (node c b d) (dll c d e null)))
(assert (not (dll null a e null)))
; EXPECT: unsat
(check-sat)
(pop 1)

; The last cell can be taken off.
(push 1)
(assert (and (distinct a null) (dll null a b null)))
(assert (not (exists ((p Loc)) (sep (dll null a p b) (node b p null)))))
; EXPECT: unsat
(check-sat)
(pop 1)

; e may be a cell of the first segment.
(assert (wsep (dll null a b c) (node c b e)))
(assert (not (dll null a c e)))
; EXPECT: sat
(check-sat)
