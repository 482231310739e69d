; Integer parameters that count, over locations that are integers too.
(declare-datatypes ((Node 0)) (((node (next Int) (rank Int)))))
(declare-heap (Int Node))
(declare-const a Int)
(declare-const b Int)
(declare-const i Int)
(declare-const j Int)
(define-fun-rec ranked ((x Int) (n Int) (y Int) (m Int)) Bool
  (or (and (= x y) (= n m) sep.emp)
      (exists ((u Int))
        (and (distinct x y) (<= 0 (- n m 1)) (sep (pto x (node u (+ n 1))) (ranked u (- n 1) y m))))))
(define-funs-rec ((start ((x Int) (n Int)) Bool) (tens ((x Int) (n Int)) Bool))
  ((or (and (= n 1) sep.emp) (tens x (- n 5)))
   (or (and (= n 0) sep.emp)
       (exists ((u Int)) (and (> n 0) (sep (pto x (node u n)) (tens u (- n 10))))))))

; Cells hold values that the counters decide.
(push 1)
(assert (ranked 7 i 9 j))
(assert (= i (+ j 4) 100))
(check-sat)
; EXPECT: sat
(get-info :evidence)
; EXPECT: (:evidence model)
(pop 1)

; The size of a model costs nothing.
(push 1)
(assert (ranked a i b j))
(assert (= i (+ j 1000000000000)))
(check-sat)
; EXPECT: sat
(get-info :evidence)
; EXPECT: (:evidence procedure)
(pop 1)

; A small model is preferred.
(push 1)
(assert (ranked a i b j))
(assert (or (= i (+ j 1000000)) (= i (+ j 20)) (= i (+ j 5000000))))
(check-sat)
; EXPECT: sat
(get-info :evidence)
; EXPECT: (:evidence model)
(pop 1)

; A difference that only grows.
(push 1)
(assert (ranked a i b j))
(assert (< i j))
(check-sat)
; EXPECT: unsat
(pop 1)

; Addresses may be computed outside the rules.
(push 1)
(assert (sep (ranked a 2 b 0) (ranked (+ i 1) 1 b 0)))
(assert (= i (- a 1)))
(check-sat)
; EXPECT: unsat
(pop 1)

; A loop that the derivation never enters adds nothing.
(push 1)
(assert (start a 11))
(check-sat)
; EXPECT: unsat
(pop 1)

; One that it enters does.
(push 1)
(assert (start a 35))
(check-sat)
; EXPECT: sat
(get-info :evidence)
; EXPECT: (:evidence model)
(pop 1)
