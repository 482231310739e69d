; Offsets, enumerations and Booleans in cells, and a clause that is assumed.
(declare-datatypes ((Colour 0) (Cell 0))
  (((red) (black)) ((item (key Int) (rest Int)) (bead (colour Colour) (flag Bool) (after Int)))))
(declare-heap (Int Cell))
(define-fun-rec counting ((x Int) (k Int)) Bool
  (or (and (= x (as nil Int)) sep.emp)
      (exists ((u Int)) (sep (pto x (item k u)) (counting u (+ k 1))))))
(define-fun-rec beads ((x Int) (previous Colour) (f Bool)) Bool
  (or (and (= x (as nil Int)) sep.emp)
      (exists ((u Int) (c Colour) (g Bool))
        (and (=> (= previous red) (= c black)) (xor f g) (sep (pto x (bead c f u)) (beads u c g))))))
(declare-const x Int)

; EXPECT: unsat
(check-sat-assuming ((counting x 5) (not (forall ((a Int) (b Int) (c Int) (k Int) (l Int))
  (=> (sep (pto a (item k b)) (pto b (item l c)) true) (and (<= 5 k) (= l (+ k 1))))))))
; EXPECT: sat
(check-sat-assuming ((counting x 5) (not (forall ((a Int) (b Int) (k Int))
  (=> (sep (pto a (item k b)) true) (< k 12))))))
; EXPECT: unsat
(check-sat-assuming ((counting x 5) (exists ((a Int) (b Int)) (sep (pto a (item 8 b)) true))
  (forall ((a Int) (b Int) (k Int)) (=> (sep (pto a (item k b)) true) (distinct k 7)))))

; EXPECT: unsat
(check-sat-assuming ((beads x black true) (not (forall ((a Int) (b Int) (c Int) (f Bool) (g Bool))
  (not (sep (pto a (bead red f b)) (pto b (bead red g c)) true))))))
; EXPECT: sat
(check-sat-assuming ((beads x black true) (not (forall ((a Int) (b Int) (c Int) (f Bool) (g Bool))
  (not (sep (pto a (bead black f b)) (pto b (bead black g c)) true))))))
; EXPECT: unsat
(check-sat-assuming ((beads x black true) (not (forall ((a Int) (b Int) (c Int) (d Colour) (e Colour) (f Bool))
  (not (sep (pto a (bead d f b)) (pto b (bead e f c)) true))))))
