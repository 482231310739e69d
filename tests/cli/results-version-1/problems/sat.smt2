; The stored answer is sat.
(set-info :status sat)
(check-sat)
