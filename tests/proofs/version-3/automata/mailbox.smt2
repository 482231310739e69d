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

(check-empty (intersection mailbox (complement natural)))
(get-proof)
