(declare-datatype Nat ((zero) (next (previous Nat))))
(declare-fun children (Int) (Set Nat))
(declare-const table (Array Int (Set Nat)))
(declare-const i Int)
(declare-const j Int)
(assert (= (set.card (children i)) 5))
(assert (= (select table i) (children j)))
(assert (= (set.card (select table j)) 4))
(check-sat)
; EXPECT: sat
(assert (= i j))
(check-sat)
; EXPECT: unsat
