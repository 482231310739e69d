; Both structures have gained the new entry, so they hold the same entries again.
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
(define-fun-rec entries ((from Entry) (to Entry)) Bool
  (ite (= from to) sep.emp
       (exists ((next Entry)) (sep (pto from (in-list next)) (entries next to)))))

(declare-const buckets Bucket)
(declare-const head Entry)
(declare-const new Entry)
(declare-const Old (Set Entry))
(declare-const Hashed (Set Entry))
(declare-const Listed (Set Entry))

(assert
  (and (= Hashed (set.insert new Old)) (= Listed (set.insert new Old))
       (wsep (index Hashed (table buckets no-bucket)) (index Listed (entries head no-entry)))))
(assert (not
  (exists ((All (Set Entry)))
    (and (distinct buckets no-bucket) (distinct head no-entry) (set.member new All)
         (wsep (index All (table buckets no-bucket)) (index All (entries head no-entry)))))))
(check-sat)
