; A cache keeps its entries in two lists, by key and by age. An eviction has taken the victim off
; the list by age and forgotten the other, so the lists no longer hold the same entries.
; EXPECT: sat
(declare-sort Entry 0)
(declare-datatypes ((ByKey 0) (ByAge 0))
  (((by-key (next Entry)))
   ((by-age (older Entry)))))
(declare-heap (Entry ByKey) (Entry ByAge))
(define-fun null () Entry (as nil Entry))

(define-fun-rec keys ((from Entry) (to Entry)) Bool
  (ite (= from to) sep.emp
       (exists ((u Entry)) (sep (pto from (by-key u)) (keys u to)))))
(define-fun-rec ages ((from Entry) (to Entry)) Bool
  (ite (= from to) sep.emp
       (exists ((u Entry)) (sep (pto from (by-age u)) (ages u to)))))

(declare-const first Entry)
(declare-const newest Entry)
(declare-const victim Entry)
(declare-const Kept (Set Entry))
(declare-const All (Set Entry))

(assert
  (and (distinct first newest victim null)
       (= All (set.insert victim Kept)) (not (set.member victim Kept))
       (wsep (index All (keys first null)) (index Kept (ages newest null)))))
(assert (not
  (exists ((Same (Set Entry)))
    (wsep (index Same (keys first null)) (index Same (ages newest null))))))
(check-sat)
