; Integer locations, functions, sets and bags.
(declare-heap (Int Int))
(declare-fun f (Int) Int)
(declare-const x Int)
(declare-const S (Set Int))
(declare-const B (Bag Int))

; Nil is any integer.
(push 1)
(assert sep.emp)
(assert (wand (pto 7 0) false))
(assert (distinct sep.nil 0))
(check-sat)
; EXPECT: sat
(pop 1)

; But it is only one.
(push 1)
(assert sep.emp)
(assert (wand (or (pto 7 0) (pto 8 0)) false))
(check-sat)
; EXPECT: unsat
(pop 1)

; Equal operands give one location.
(push 1)
(assert (sep (pto (f x) 0) (not (wand (pto 1 1) false)) (pto (f 3) 0)))
(assert (< 2 x 4))
(check-sat)
; EXPECT: unsat
(pop 1)

; An unnamed cell avoids the named locations.
(push 1)
(assert (sep (not sep.emp) (not sep.emp)))
(assert (not (exists ((v Int)) (sep (pto (+ x 1) v) true))))
(assert (= x (- 1)))
(check-sat)
; EXPECT: sat
(pop 1)

; A location is counted in a bag.
(push 1)
(assert (pto x 0))
(assert (not (wand (pto 5 0) false)))
(assert (= B (bag 5 2)))
(assert (> (bag.count x B) 0))
(check-sat)
; EXPECT: unsat
(pop 1)

; An index is the allocated set.
(push 1)
(assert (index S (not (pto x 0))))
(assert (sep (pto x 1) (pto 4 1)))
(assert (not (set.member 4 S)))
(check-sat)
; EXPECT: unsat
(pop 1)
