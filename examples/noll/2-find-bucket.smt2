; The search for the bucket cuts the table in two, and it is still one table.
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

(define-fun-rec siblings ((from Entry) (to Entry)) Bool
  (ite (= from to) sep.emp
       (exists ((next Entry)) (sep (pto from (in-bucket next)) (siblings next to)))))
(define-fun-rec table ((from Bucket) (to Bucket)) Bool
  (ite (= from to) sep.emp
       (exists ((next Bucket) (first Entry))
         (sep (pto from (slot next first)) (siblings first no-entry) (table next to)))))

(declare-const buckets Bucket)
(declare-const bucket Bucket)
(declare-const new Entry)
(declare-const Old (Set Entry))
(declare-const Before (Set Entry))
(declare-const After (Set Entry))

(assert
  (and (distinct buckets no-bucket) (distinct bucket no-bucket) (= Old (set.union Before After))
       (sep (index Before (table buckets bucket))
            (index After (table bucket no-bucket))
            (pto new (in-bucket no-entry)))))
(assert (not
  (and (not (set.member new Old))
       (sep (index Old (table buckets no-bucket)) (pto new (in-bucket no-entry))))))
(check-sat)
