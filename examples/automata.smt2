; A mailbox keeps a bag of messages and a counter. Its client relies on the counter staying natural.
(define-automaton mailbox ((pending (Bag Int)) (count Int) (message Int))
  :events (send receive)
  :states (open)
  :initial (and open (= pending (as bag.empty (Bag Int))) (= count 0))
  :final (open)
  :rules ((open send (and open
                          (= pending (bag.union_disjoint (old pending) (bag message 1)))
                          (= count (+ (old count) 1))))
          (open receive (and open
                             (= (old pending) (bag.union_disjoint pending (bag message 1)))
                             (= count (- (old count) 1))))))

(define-automaton natural ((pending (Bag Int)) (count Int) (message Int))
  :events (send receive)
  :states (fine)
  :initial fine
  :final (fine)
  :rules ((fine send fine) (fine receive (and fine (>= count 0)))))

; Each run of the mailbox is one that the client allows, and not the other way round.
(check-empty (intersection mailbox (complement natural))) ; empty
(get-info :evidence) ; (:evidence proof)
(check-empty (intersection natural (complement mailbox))) ; non-empty
(get-info :evidence) ; (:evidence model)
