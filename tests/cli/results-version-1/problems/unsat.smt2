; The stored answer is unsat.
(set-info :status sat)
(check-sat)
