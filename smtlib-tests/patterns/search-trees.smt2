; Order on keys, in a structure that branches.
(declare-sort Loc 0)
(declare-datatypes ((Cell 0)) (((fork (key Int) (left Loc) (right Loc)))))
(declare-heap (Loc Cell))
(define-fun-rec search ((x Loc) (low Int) (high Int)) Bool
  (or (and (= x (as nil Loc)) sep.emp)
      (exists ((k Int) (l Loc) (r Loc))
        (and (< low k high) (sep (pto x (fork k l r)) (search l low k) (search r k high))))))
(declare-const root Loc)
(declare-const low Int)
(declare-const high Int)
(assert (search root low high))

; A left child is smaller than its parent.
; EXPECT: unsat
(check-sat-assuming ((not (forall ((a Loc) (k Int) (l Loc) (r Loc) (c Cell))
  (=> (sep (pto a (fork k l r)) (pto l c) true) (< (key c) k))))))

; No key occurs twice.
; EXPECT: unsat
(check-sat-assuming ((not (forall ((a Loc) (b Loc) (c Cell) (d Cell))
  (=> (sep (pto a c) (pto b d) true) (distinct (key c) (key d)))))))

; The right child of a left child lies between the two.
; EXPECT: unsat
(check-sat-assuming ((not (forall ((a Loc) (b Loc) (c Loc) (u Loc) (v Loc) (i Int) (j Int) (d Cell))
  (=> (sep (pto a (fork i b u)) (pto b (fork j v c)) (pto c d) true) (< j (key d) i))))))

; It is not below both.
; EXPECT: sat
(check-sat-assuming ((not (forall ((a Loc) (b Loc) (c Loc) (u Loc) (v Loc) (i Int) (j Int) (d Cell))
  (=> (sep (pto a (fork i b u)) (pto b (fork j v c)) (pto c d) true) (< (key d) j))))))
; EXPECT: (:evidence model)
(get-info :evidence)

; Integers are not dense: between 0 and 3 there is room for two keys, and not for three.
(assert (and (= low 0) (= high 3)))
; EXPECT: sat
(check-sat-assuming ((exists ((a Loc) (b Loc) (c Cell) (d Cell)) (sep (pto a c) (pto b d) true))))
; EXPECT: unsat
(check-sat-assuming ((exists ((a Loc) (b Loc) (c Loc) (d Cell) (e Cell) (f Cell))
  (sep (pto a d) (pto b e) (pto c f) true))))
