; The stored answer is error.
(set-info :status sat)
(check-sat)
