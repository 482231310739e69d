; The search for a predecessor cuts the list in two, and it is still one list.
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
(declare-const Old (Set Entry))
(declare-const Before (Set Entry))
(declare-const After (Set Entry))

(assert
  (and (distinct head no-entry) (distinct previous no-entry) (= Old (set.union Before After))
       (sep (index Before (entries head previous))
            (index After (entries previous no-entry))
            (pto new (in-list no-entry)))))
(assert (not
  (and (not (set.member new Old))
       (sep (index Old (entries head no-entry)) (pto new (in-list no-entry))))))
(check-sat)
