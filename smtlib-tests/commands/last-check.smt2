; What can be asked about the last check, and when.
(declare-const n Int)
(declare-const idle Bool)
(declare-const small Bool)
(get-model)
; MATCH: ^\(error ".*no check-sat
(assert (! (= n 7) :named seven))
(assert (! (or idle (> n 0)) :named aside))
(assert (=> small (! (< n 5) :named below)))
(check-sat)
; EXPECT: sat
(get-info :evidence)
; EXPECT: (:evidence backend)
(get-value (n (+ n 1)))
; EXPECT: ((n 7) ((+ n 1) 8))
(get-assignment)
; EXPECT: ((seven true) (aside true) (below false))
(get-unsat-core)
; MATCH: ^\(error ".*the last answer was sat
(check-sat-assuming (idle small))
; EXPECT: unsat
(get-unsat-assumptions)
; EXPECT: (small)
(get-unsat-core)
; EXPECT: (seven)
(assert idle)
(get-unsat-core)
; MATCH: ^\(error ".*no check-sat
