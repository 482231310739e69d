; The keys of a search tree: the least one is on the left, unless the left is empty.
(declare-const Left BagInt)
(declare-const Right BagInt)
(declare-const key Int)

(assert (and (< Left (bag key)) (< (bag key) Right)))
(assert (distinct (bagmin (bagsum Left (bag key) Right)) (bagmin Left)))
(check-sat) ; sat
(get-value (Left)) ; ((Left emptybag))

(assert (distinct Left emptybag))
(check-sat) ; unsat
