; Integer locations, a data field, and a second kind of cell.
(declare-datatypes ((Node 0)) (((stop) (node (key Int) (next Int)))))
(declare-heap (Int Node))
(define-fun-rec ls ((y Int) (x Int)) Bool
  (ite (= x y) sep.emp (exists ((k Int) (u Int)) (sep (ls y u) (pto x (node k u))))))
(declare-const a Int)
(declare-const b Int)
(declare-const k Int)
(declare-const cell Node)

; Arithmetic keeps the cells apart from the end.
(push 1)
(assert (sep (pto a (node k (+ a 1))) (pto (+ 1 a) (node 7 b))))
(assert (> b (+ a 1)))
(assert (not (ls b a)))
(check-sat)
; EXPECT: unsat
(pop 1)

; Here the end may be the second cell.
(push 1)
(assert (sep (pto a (node k (+ a 1))) (pto (+ 1 a) (node 7 b))))
(assert (> b a))
(assert (not (ls b a)))
(check-sat)
; EXPECT: sat
(pop 1)

; Nil need not be 0.
(push 1)
(assert (pto 0 stop))
(check-sat)
; EXPECT: sat
(pop 1)

; Data is compared by value.
(push 1)
(assert (pto a (node (* 2 k) b)))
(assert (not (pto a (node (+ k k) b))))
(check-sat)
; EXPECT: unsat
(pop 1)

; An unknown content may be of the other kind.
(push 1)
(assert (pto a cell))
(assert (= (next cell) b))
(assert (distinct a b))
(assert (not (ls b a)))
(check-sat)
; EXPECT: sat
(pop 1)

; Now it is not.
(push 1)
(assert (pto a cell))
(assert (= cell (node k b)))
(assert (distinct a b))
(assert (not (ls b a)))
(check-sat)
; EXPECT: unsat
(pop 1)
