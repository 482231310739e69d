; Segments leave the other fields of their cells free.
(declare-sort Loc 0)
(declare-datatypes ((Cell 0)) (((item (key Int) (flag Bool) (rest Loc)))))
(declare-heap (Loc Cell))
(define-fun-rec ls ((x Loc) (y Loc)) Bool
  (or (and (= x y) sep.emp)
      (exists ((k Int) (f Bool) (u Loc)) (and (distinct x y) (sep (pto x (item k f u)) (ls u y))))))
(declare-const a Loc)
(declare-const b Loc)
(declare-const i Int)
(declare-const j Int)
(declare-const c Cell)
(assert (and (ls a b) (distinct a b) (not (sep (not sep.emp) (not sep.emp)))))

; EXPECT: sat
(check-sat-assuming ((not (pto a (item i true b))) (not (pto a (item i false b)))))
; EXPECT: unsat
(check-sat-assuming ((pto a c) (not (pto a (item (key c) true b))) (not (pto a (item (key c) false b)))))
; EXPECT: unsat
(check-sat-assuming ((pto a (item i true b)) (sep (pto a (item j true b)) (< i j))))
; EXPECT: sat
(check-sat-assuming ((pto a c) (sep (pto a (item (+ j 1) true b)) (< i j))))
; EXPECT: unsat
(check-sat-assuming ((sep (sep) (ls b b))))
