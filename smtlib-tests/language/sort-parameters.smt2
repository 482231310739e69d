; Each use of a polymorphic symbol is an instance of its own.
(declare-sort-parameter A)
(declare-sort-parameter B)
(declare-datatype L (par (T) ((none) (more (first T) (rest (L T))))))
(declare-fun weigh (A) Int)
(declare-const blank A)
(define-fun same ((x A) (y A)) Bool (= x y))
(define-fun-rec size ((l (L A))) Int (match l ((none 0) ((more _ r) (+ 1 (size r))))))
(assert (= (weigh 1) 5))
(assert (= (weigh true) 6))
(assert (same (as blank Int) 3))
(check-sat)
; EXPECT: sat
(get-value ((size (more true (as none (L Bool)))) (size (as none (L Int))) (as blank Int)))
; MATCH: Bool\)\)\)\) 1\) .* 0\) \(\(as blank Int\) 3\)\)$
(assert (same 1 true))
; MATCH: ^\(error "line 16 column 10: operand 2 of same has sort Bool
(assert (same blank blank))
; MATCH: the sort of blank is not clear
(define-fun stray ((x A)) Bool (forall ((y B) (z B)) (= y z)))
; MATCH: has the sort parameter B
(push)
(assert (forall ((x A)) (> (weigh x) 0)))
(check-sat)
; EXPECT: unknown
(assert (< (weigh "text") 0))
(check-sat)
; EXPECT: unsat
(pop)
; This is false at Bool, though true at any infinite sort.
(assert (exists ((x A) (y A) (z A)) (distinct x y z)))
(check-sat)
; EXPECT: unsat
