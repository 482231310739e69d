; Several set parameters, and sets that are outside the complete fragment.
(declare-sort Loc 0)
(declare-datatypes ((Red 0) (Blue 0)) (((red (red.next Loc))) ((blue (blue.next Loc)))))
(declare-heap (Loc Red) (Loc Blue))
(declare-const a Loc)
(declare-const b Loc)
(declare-const c Loc)
(declare-const A (Set Loc))
(declare-const B (Set Loc))
(define-fun-rec alternate ((x Loc) (Odd (Set Loc)) (Even (Set Loc))) Bool
  (or (and (= x (as nil Loc)) (set.is_empty Odd) (set.is_empty Even) sep.emp)
      (exists ((y Loc) (Later (Set Loc)))
        (and (= Odd (set.insert x Later)) (sep (pto x (red y)) (alternate y Even Later))))))
(define-fun-rec targets ((x Loc) (S (Set Loc))) Bool
  (or (and (= S (as set.empty (Set Loc))) sep.emp)
      (exists ((y Loc) (z Loc) (T (Set Loc)))
        (and (= S (set.insert y T)) (sep (pto x (blue y)) (targets z T))))))
(define-fun-rec gap ((x Loc) (S (Set Loc))) Bool
  (or (and (= S (set.singleton x)) (pto x (red x)))
      (exists ((y Loc) (T (Set Loc)))
        (and (= S (set.insert x T)) (not (set.member x T)) (sep (pto x (red y)) (gap y T))))))

; The cells at odd places are as many as the others, or one more.
(push 1)
(assert (alternate a A B))
(assert (= (set.card A) 4))
(assert (= (set.card B) 3))
(check-sat)
; EXPECT: sat
(get-info :evidence)
; EXPECT: (:evidence model)
(pop 1)

; They are never fewer.
(push 1)
(assert (alternate a A B))
(assert (< (set.card A) (set.card B)))
(check-sat)
; EXPECT: unsat
(pop 1)

; No cell is in both.
(push 1)
(assert (alternate a A B))
(assert (set.member b (set.inter A B)))
(check-sat)
; EXPECT: unsat
(pop 1)

; Members that are not allocated may be nil.
(push 1)
(assert (targets a A))
(assert (set.member (as nil Loc) A))
(assert (= (set.card A) 2))
(check-sat)
; EXPECT: sat
(get-info :evidence)
; EXPECT: (:evidence model)
(pop 1)

; There are no more of them than cells.
(push 1)
(assert (index B (targets a A)))
(assert (< (set.card B) (set.card A)))
(check-sat)
; EXPECT: unsat
(pop 1)

; A further constraint in a rule is restored by unfolding.
(push 1)
(assert (gap a A))
(assert (= (set.card A) 4))
(check-sat)
; EXPECT: sat
(get-info :evidence)
; EXPECT: (:evidence model)
(pop 1)
