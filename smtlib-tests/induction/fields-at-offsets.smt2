; Records are words at offsets from an integer address, so the addresses are computed with.
(declare-heap (Int Int))
(define-fun-rec run ((from Int) (to Int)) Bool
  (or (and (= from to) sep.emp)
      (exists ((key Int) (next Int)) (sep (pto from key) (pto (+ from 4) next) (run next to)))))
(define-fun-rec counted ((size Int) (to Int) (from Int)) Bool
  (or (and (= from to) (= size 0) sep.emp)
      (exists ((key Int) (next Int))
        (sep (pto (+ from 1) key) (pto (+ from 2) next) (counted (- size 1) to next)))))
(declare-const x Int)
(declare-const y Int)
(declare-const z Int)
(declare-const m Int)
(declare-const n Int)
(check-entail (sep (run x y) (run y z)) (run x z))
; EXPECT: valid
(check-entail (sep (run x y) (pto y m) (pto (+ y 4) z) (run z 0)) (sep (run x z) (run z 0)))
; EXPECT: valid
(check-entail (sep (run x y) (pto y m) (pto (+ y 3) z)) (run x z))
; EXPECT: invalid
(check-entail (sep (counted n y x) (pto (+ y 1) m) (pto (+ y 2) z) (counted m 0 z))
              (sep (counted (+ n 1) z x) (counted m 0 z)))
; EXPECT: valid
(check-entail (sep (counted n y x) (counted m z y)) (counted (+ m n 1) z x))
; EXPECT: invalid
