; A backslash followed by u{41} is six characters, however the backend prints them.
(declare-const s String)
(assert (= s (str.++ "\u{5c}" "u{41}" "\u{a}")))
(check-sat)
; EXPECT: sat
(get-value (s (str.at s 6)))
; EXPECT: ((s "\u{5c}u{41}\u{a}") ((str.at s 6) "\u{a}"))
(get-value ((^ 2 3)))
; MATCH: ^\(\(\(\^ 2 3\) 8(\.0)?\)\)$
