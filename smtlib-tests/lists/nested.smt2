; Lists of lists over two sorts, with data, and rings that a predicate wraps.
(declare-sort Row 0)
(declare-sort Item 0)
(declare-datatypes ((RowCell 0) (ItemCell 0))
  (((row (items Item) (below Row))) ((item (key Int) (right Item)))))
(declare-heap (Row RowCell) (Item ItemCell))
(define-fun-rec line ((to Item) (from Item)) Bool
  (ite (= from to) sep.emp (exists ((k Int) (u Item)) (sep (line to u) (pto from (item k u))))))
(define-fun-rec ring ((at Item)) Bool
  (exists ((k Int) (u Item)) (sep (pto at (item k u)) (line at u))))
(define-fun-rec rings ((from Row) (to Row)) Bool
  (ite (= from to) sep.emp
       (exists ((u Row) (first Item)) (sep (pto from (row first u)) (ring first) (rings u to)))))
(define-fun-rec all-rings ((from Row)) Bool
  (ite (= from (as nil Row)) sep.emp
       (exists ((u Row) (first Item)) (sep (pto from (row first u)) (ring first) (all-rings u)))))
(declare-const r Row)
(declare-const s Row)
(declare-const t Row)
(declare-const a Item)
(declare-const b Item)
(declare-const c Item)
(declare-const n Int)

(push 1)
(assert (sep (rings r s) (pto s (row a t)) (pto a (item (+ n 1) b)) (line c b) (line a c) (all-rings t)))
(push 1)
(assert (not (rings r (as nil Row))))
; EXPECT: unsat
(check-sat)
(pop 1)
; t is nil or a later row, so no earlier row is at t.
(assert (not (sep (rings r t) (all-rings t))))
; EXPECT: unsat
(check-sat)
(pop 1)

(push 1)
(assert (sep (rings r s) (pto s (row a t)) (ring a)))
(assert (not (rings r t)))
; EXPECT: sat
(check-sat)
; EXPECT: (:explanation "In the counter-model, the cells at s, a, t, (as @Item_7 Item) and 1 more leak.")
(get-info :explanation)
(pop 1)

; An index counts the locations of its own sort, and a ring has at least one.
(declare-const Items (Set Item))
(assert (index Items (rings r s)))
(assert (= Items (as set.empty (Set Item))))
; EXPECT: sat
(check-sat)
(assert (distinct r s))
; EXPECT: unsat
(check-sat)
