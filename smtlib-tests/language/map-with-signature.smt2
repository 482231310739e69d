; z3's `map` takes a built-in function with its signature, and a declared one with or without it.
(declare-const stock (Array Int Int))
(declare-const open (Array Int Bool))
(declare-fun price (Int) Int)
(assert (and (= (select stock 1) 4) (select open 1)))
(check-sat-assuming ((distinct (select ((_ map (* (Int Int) Int)) stock stock) 1) 16)))
; EXPECT: unsat
(check-sat-assuming ((select ((_ map (not (Bool) Bool)) open) 1)))
; EXPECT: unsat
(check-sat-assuming ((distinct (select ((_ map (price (Int) Int)) stock) 1) (price 4))))
; EXPECT: unsat
(check-sat-assuming ((= (select ((_ map (- (Int Int) Int)) stock stock) 1) 0)))
; EXPECT: sat
