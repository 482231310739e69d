(declare-heap (Int Int))
(declare-const x Int)
(declare-const end Int)
(define-fun-rec block ((a Int)) Bool
  (or (and (= a end) sep.emp) (sep (pto a 0) (block (+ a 1)))))
(assert (or (and (< x end) (block x)) (sep (pto x 0) true)))
(assert (not (sep (pto x 0) true)))
(check-sat)
(get-proof)
