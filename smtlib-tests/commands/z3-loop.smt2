; z3's older form of a bounded repetition.
(check-sat-assuming ((str.in.re "aa" (re.loop re.allchar 1 2))))
; EXPECT: sat
(check-sat-assuming ((str.in.re "aaa" (re.loop re.allchar 1 2))))
; EXPECT: unsat
(declare-const n Int)
(assert (str.in.re "a" (re.loop re.allchar 1 n)))
(assert (str.in.re "a" (re.loop re.allchar 1 true)))
; MATCH: ^\(error .*operand 3 of re.loop
