; The new entry now heads its bucket, so the table has the old entries and this one.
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
(declare-const later-buckets Bucket)
(declare-const new Entry)
(declare-const first Entry)
(declare-const Old (Set Entry))
(declare-const Before (Set Entry))
(declare-const Within (Set Entry))
(declare-const After (Set Entry))

(assert
  (and (= Old (set.union Before Within After))
       (sep (index Before (table buckets bucket))
            (pto bucket (slot later-buckets new))
            (pto new (in-bucket first))
            (index Within (siblings first no-entry))
            (index After (table later-buckets no-bucket)))))
(assert (not
  (exists ((All (Set Entry)))
    (and (distinct buckets no-bucket) (= All (set.insert new Old)) (not (set.member new Old))
         (index All (table buckets no-bucket))))))
(check-sat)
