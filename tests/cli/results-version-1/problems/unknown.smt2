; The stored answer is unknown.
(set-info :status sat)
(check-sat)
