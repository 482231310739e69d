; The stored answer is timeout.
(set-info :status sat)
(check-sat)
