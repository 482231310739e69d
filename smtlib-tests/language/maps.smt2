; The three ways to apply a map, currying, and functions as values.
(declare-const f (-> Int Int Int))
(declare-const g (-> Int Bool))
(declare-fun h (Int) Int)
(define-fun twice ((k (-> Int Int)) (x Int)) Int (k (k x)))
(assert (= (@ f 1 2) 7))
(assert (_ g (+ 1 2)))
(check-sat)
; EXPECT: sat
(get-value ((f 1 2) (@ (@ f 1) 2) (g 3)))
; EXPECT: (((f 1 2) 7) ((@ (@ f 1) 2) 7) ((g 3) true))
(get-value (g))
; MATCH: ^\(\(g \(lambda
(check-sat-assuming ((distinct (twice (lambda ((n Int)) (+ n 3)) 1) 7)))
; EXPECT: unsat
(check-sat-assuming ((distinct (twice h 1) (h (h 1)))))
; EXPECT: unsat
(check-sat-assuming ((= f (lambda ((a Int) (b Int)) (+ a b)))))
; EXPECT: unsat
(define-fun plus ((a Int) (b Int)) Int (+ a b))
(check-sat-assuming ((distinct (twice (plus 5) 1) 11)))
; EXPECT: unsat
(assert (g 1 2))
; MATCH: does not take 2 operands
