; Formulas whose smallest models need each part of the small-model bound.
(declare-heap (Int Int))
(define-fun-rec ls ((x Int) (y Int)) Bool
  (or (and (= x y) sep.emp) (exists ((u Int)) (and (distinct x y) (sep (pto x u) (ls u y))))))
(define-fun reaches ((x Int) (y Int)) Bool (sep (ls x y) true))
(define-fun some () Bool (not sep.emp))
(declare-const a Int)
(declare-const b Int)
(declare-const c Int)

; Two paths meet at a location that has no name.
; EXPECT: sat
(check-sat-assuming ((reaches a c) (reaches b c) (not (reaches a b)) (not (reaches b a))
  (not (sep (ls a c) (ls b c) true))))

; A segment of exactly five cells.
; EXPECT: sat
(check-sat-assuming ((ls a b) (sep some some some some some) (not (sep some some some some some some))))

; Three cells of garbage.
; EXPECT: sat
(check-sat-assuming ((sep (ls a b) some some some) (not (sep some some some some))  (= a b)))

; Reachability is transitive.
; EXPECT: unsat
(check-sat-assuming ((reaches a b) (reaches b c) (not (reaches a c))))

; A segment that cannot be split in two is one cell.
; EXPECT: unsat
(check-sat-assuming ((ls a b) some (not (sep some some)) (not (pto a b))))

; Every part of a segment that is not the whole fails to reach its end.
; EXPECT: unsat
(check-sat-assuming ((ls a b) (sep some (not (not (reaches a b))))))
; EXPECT: sat
(check-sat-assuming ((reaches a b) (distinct a b) (not (sep some (reaches a b)))))
; EXPECT: unsat
(check-sat-assuming ((reaches a b) (not (ls a b)) (not (sep some (reaches a b)))))
