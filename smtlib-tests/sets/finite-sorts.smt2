(declare-const S (Set (_ BitVec 4)))
(declare-const F (Set (Set Bool)))
(assert (not (set.member #x3 S)))
(check-sat-assuming ((= (set.card S) 15) (= (set.card F) 4)))
; EXPECT: sat
(get-info :evidence)
; EXPECT: (:evidence model)
(check-sat-assuming ((= (set.card S) 16)))
; EXPECT: unsat
(check-sat-assuming ((= (set.card F) 5)))
; EXPECT: unsat
