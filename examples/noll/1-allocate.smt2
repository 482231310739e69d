; A hash table and a list hold the same entries. The files of this folder verify an insertion, after
; appendix A.8 of Enea, Saveluc and Sighireanu, "Compositional Invariant Checking for Overlaid and
; Nested Linked Lists".
; Here the new entry has been allocated, and the table's part of the heap is picked out.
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

(assert
  (and (distinct buckets no-bucket) (distinct head no-entry)
       (sep (wsep (index Old (table buckets no-bucket)) (index Old (entries head no-entry)))
            (wsep (pto new (in-bucket no-entry)) (pto new (in-list no-entry))))))
(assert (not
  (and (distinct buckets no-bucket) (distinct new no-entry) (not (set.member new Old))
       (wsep (sep (index Old (table buckets no-bucket)) (pto new (in-bucket no-entry))) true))))
(check-sat)
