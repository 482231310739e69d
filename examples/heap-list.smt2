; An allocator's arena: each chunk holds its size, which gives the address of the next.
(declare-heap (Int Int))
(define-fun chunk ((x Int) (y Int)) Bool
  (and (>= (- y x) 2) (sep (pto x (- y x)) (blk (+ x 1) y))))
(define-fun-rec arena ((x Int) (y Int)) Bool
  (or (and (= x y) sep.emp)
      (exists ((next Int)) (sep (chunk x next) (arena next y)))))

(declare-const start Int)
(declare-const p Int)
(declare-const q Int)
(declare-const r Int)
(declare-const size Int)

; The chunk at p has swallowed the one at q, and has a new size.
(assert (and (= start 100) (< start p)
             (sep (arena start p) (pto p size) (blk (+ p 1) q) (chunk q r))))
(assert (not (arena start r)))

; The size must cover both.
(check-sat-assuming ((= size (- r p)))) ; unsat
(check-sat-assuming ((= size (- r p 1)))) ; sat
