; Bags and sets together, inside a recursive datatype and under functions.
(declare-datatype Log ((end) (entry (items (Bag Int)) (tags (Set String)) (rest Log))))
(declare-const first Log)
(declare-const second Log)
(declare-fun weight ((Bag Int)) Int)
(assert (and ((_ is entry) first) ((_ is entry) second)))
(assert (bag.subbag (items first) (items second)))
(assert (= (set.card (tags first)) (bag.card (items first)) 3))
(assert (distinct (weight (items first)) (weight (items second))))
(assert (distinct (rest first) (rest second) end))
(check-sat)
; EXPECT: sat
(get-info :evidence)
; EXPECT: (:evidence model)
(assert (= (bag.card (items second)) 3))
(check-sat)
; EXPECT: unsat
