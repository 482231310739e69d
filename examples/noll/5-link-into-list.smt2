; The new entry now follows its predecessor, so the list has the old entries and this one.
; EXPECT: unsat
(declare-sort Entry 0)
(declare-sort Bucket 0)
(declare-datatypes ((InBucket 0) (InList 0) (Slot 0))
  (((in-bucket (sibling Entry)))
   ((in-list (successor Entry)))
   ((slot (next-bucket Bucket) (first-entry Entry)))))
(declare-heap (Entry InBucket) (Entry InList) (Bucket Slot))
(define-fun no-entry () Entry (as nil Entry))
(define-fun no-bucket () Bucket (as nil Bucket))

(define-fun-rec entries ((from Entry) (to Entry)) Bool
  (ite (= from to) sep.emp
       (exists ((next Entry)) (sep (pto from (in-list next)) (entries next to)))))

(declare-const head Entry)
(declare-const previous Entry)
(declare-const new Entry)
(declare-const rest Entry)
(declare-const Old (Set Entry))
(declare-const Before (Set Entry))
(declare-const After (Set Entry))

(assert
  (and (= Old (set.insert previous (set.union Before After)))
       (sep (index Before (entries head previous))
            (pto previous (in-list new))
            (pto new (in-list rest))
            (index After (entries rest no-entry)))))
(assert (not
  (exists ((All (Set Entry)))
    (and (distinct head no-entry) (= All (set.insert new Old)) (not (set.member new Old))
         (index All (entries head no-entry))))))
(check-sat)
