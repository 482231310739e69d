(declare-datatype Items ((none) (more (first Int) (rest Items))))
(define-fun-rec append ((a Items) (b Items)) Items
  (match a ((none b) ((more x r) (more x (append r b))))))
(define-fun-rec reverse ((a Items)) Items
  (match a ((none none) ((more x r) (append (reverse r) (more x none))))))
(define-fun-rec members ((a Items)) (Set Int)
  (match a ((none (as set.empty (Set Int))) ((more x r) (set.insert x (members r))))))
(declare-const list Items)
(assert (distinct (members (reverse list)) (members list)))
(check-sat) ; unsat
(get-proof)
